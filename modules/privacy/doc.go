// Package privacy answers a person's request under data-protection law: it finds what is held
// about them, exports it, and erases what may be erased. It reaches no further than the actor's own rights.
package privacy
