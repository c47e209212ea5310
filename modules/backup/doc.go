// Package backup makes backups on a schedule or by command, tries them out, warns when they are lacking, and brings documents back from them.
package backup
