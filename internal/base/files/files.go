// Package files gives scripts their file systems, and replaces files atomically.
package files

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/tropic-lang/tropic/internal/base/fault"
)

// Writer is a file system that scripts may also write to.
type Writer interface {
	fs.FS
	WriteFile(name string, data []byte) error
}

// Anywhere is the whole disk, for the command line. A relative path starts at the folder it names.
// Unlike other file systems it takes absolute paths and "..".
type Anywhere string

func (a Anywhere) resolve(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(string(a), name)
}

// Open implements [fs.FS].
func (a Anywhere) Open(name string) (fs.File, error) { return os.Open(a.resolve(name)) }

// WriteFile implements [Writer]. A symbolic link keeps pointing at the replaced file.
func (a Anywhere) WriteFile(name string, data []byte) error {
	path := a.resolve(name)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return Replace(filepath.Dir(path), filepath.Base(path), data)
}

// Roaming is [Anywhere] with a starting folder that can change.
type Roaming func() string

// Open implements [fs.FS].
func (r Roaming) Open(name string) (fs.File, error) { return Anywhere(r()).Open(name) }

// WriteFile implements [Writer].
func (r Roaming) WriteFile(name string, data []byte) error {
	return Anywhere(r()).WriteFile(name, data)
}

// Replace writes the file with the given name under a folder, which the name cannot leave.
// Readers see the old contents or the new, never a part.
func Replace(folder, name string, data []byte) error {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer root.Close()
	draft := filepath.Join(filepath.Dir(name), ".tropic-"+rand.Text())
	file, err := root.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if old, statErr := root.Stat(name); statErr == nil {
		err = file.Chmod(old.Mode().Perm())
	}
	if err == nil {
		_, err = file.Write(data)
	}
	if err = cmp.Or(err, file.Sync(), file.Close()); err == nil {
		err = root.Rename(draft, name)
	}
	if err != nil {
		_ = root.Remove(draft) // the first error is the one to report
	}
	return err
}

// Clean returns a script's path as the file system wants it, or says why the script may not use it.
func Clean(fsys fs.FS, name string) (string, error) {
	switch fsys.(type) {
	case Anywhere, Roaming:
		return name, nil
	case nil:
		return "", fault.New("this script has no access to files, so it cannot use %s", name).
			Try("the host program can pass the data as a param, or grant a file system").From(fs.ErrPermission)
	}
	cleaned := filepath.ToSlash(filepath.Clean(name))
	if !fs.ValidPath(cleaned) {
		return "", fault.New("%s is outside the files that this script may use", name).Try("write a relative path without ..").From(fs.ErrPermission)
	}
	return cleaned, nil
}

// Write replaces a file for a script.
func Write(fsys fs.FS, name string, data []byte) error {
	path, err := Clean(fsys, name)
	if err != nil {
		return err
	}
	writer, ok := fsys.(Writer)
	if !ok {
		return fault.New("this script may not write files, so it cannot write %s", name).
			Try("the host program can grant a writable folder").From(fs.ErrPermission)
	}
	if err := writer.WriteFile(path, data); err != nil {
		return fault.New("cannot write %s: %v", name, Reason(err)).Try("check that the folder exists and can be written to").From(err)
	}
	return nil
}

// Reason returns the system's words for a failure, without the paths that it adds.
func Reason(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}
