// Package charset decodes text files, however they were saved.
package charset
