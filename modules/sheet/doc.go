// Package sheet writes and reads CSV files as spreadsheets want and save them.
package sheet
