// Package extract reads the text of stored files, and makes their thumbnails
// and page images. All parsing happens in worker processes, or in soffice. Results are kept in
// the encrypted cache, and whatever is missing there is made again.
package extract
