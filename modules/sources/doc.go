// Package sources reads the tables that autoindex jobs and select lists are fed from:
// a CSV file, a cabinet, or a query on an outside database. It never writes to one.
package sources
