// Package sealed keeps the passwords and tokens that settings hold for other systems.
//
// A setting stores a Secret, and its form has a text that is only ever written:
//
//	stored.Password, err = box.Replace(before.Password, form.Password, form.Host) // in Parse
//	form.PasswordMark = stored.Password.Mark()                                    // in Show
//	password, err := box.Open(stored.Password)                                    // to connect
package sealed
