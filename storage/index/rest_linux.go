package index

import "golang.org/x/sys/unix"

// Rest hands the mapped pages of the index back to the system's file cache, from where the next search takes those that it needs.
func (v *View) Rest() {
	for _, p := range v.parts {
		if file, ok := p.Segment().(mapped); ok {
			_ = unix.Madvise(file.Data(), unix.MADV_DONTNEED) // It is only advice.
		}
	}
}

// mapped is a segment whose Data is a shared, read-only mapping of its file.
type mapped interface {
	Path() string
	Data() []byte
}
