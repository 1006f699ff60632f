package engine

import (
	"bytes"
	"errors"
	"io/fs"
	"testing/fstest"
)

// The page keeps what a run writes, outside the memory limit.
const mostWrites, mostWritten = 200, 64 << 20

var errFull = errors.New("a run in the playground may write 200 times, and 64 MiB in all")

// folder is the files of one run. What the script writes it can read back, and the page offers it for download.
type folder struct {
	files           fstest.MapFS
	page            Page
	writes, written int
}

func newFolder(files map[string][]byte, page Page) *folder {
	f := &folder{files: fstest.MapFS{}, page: page}
	for name, contents := range files {
		f.files[name] = &fstest.MapFile{Data: contents}
	}
	return f
}

func (f *folder) Open(name string) (fs.File, error) { return f.files.Open(name) }

func (f *folder) WriteFile(name string, contents []byte) error {
	f.writes++
	f.written += len(contents)
	if f.writes > mostWrites || f.written > mostWritten {
		return errFull
	}
	f.files[name] = &fstest.MapFile{Data: bytes.Clone(contents)}
	f.page.Offer(name, contents)
	return nil
}
