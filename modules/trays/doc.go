// Package trays keeps the places where documents wait to be filed. A tray is a
// setting, which says who may use it, and a cabinet with the same id, which has
// no fields and no profiles, and holds its documents.
package trays
