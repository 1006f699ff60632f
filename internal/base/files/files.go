// Package files gives scripts their file systems, and writes files as the shell does.
package files

import (
	"context"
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

// Open implements [fs.FS].
func (a Anywhere) Open(name string) (fs.File, error) { return os.Open(Join(string(a), name)) }

// WriteFile implements [Writer].
func (a Anywhere) WriteFile(name string, data []byte) error {
	return a.write(context.Background(), name, data)
}

func (a Anywhere) write(ctx context.Context, name string, data []byte) error {
	return store(ctx, disk{}, Join(string(a), name), data)
}

// Roaming is [Anywhere] with a starting folder that can change.
type Roaming func() string

// Open implements [fs.FS].
func (r Roaming) Open(name string) (fs.File, error) { return Anywhere(r()).Open(name) }

// WriteFile implements [Writer].
func (r Roaming) WriteFile(name string, data []byte) error {
	return r.write(context.Background(), name, data)
}

func (r Roaming) write(ctx context.Context, name string, data []byte) error {
	return Anywhere(r()).write(ctx, name, data)
}

// Under is the files under the folder that it names. No path leads out of it, not even through a symbolic link.
type Under string

// Open implements [fs.FS].
func (u Under) Open(name string) (fs.File, error) {
	root, err := os.OpenRoot(string(u))
	if err != nil {
		return nil, err
	}
	defer root.Close()
	return root.FS().Open(name)
}

// WriteFile implements [Writer].
func (u Under) WriteFile(name string, data []byte) error {
	return u.write(context.Background(), name, data)
}

func (u Under) write(ctx context.Context, name string, data []byte) error {
	local, err := filepath.Localize(name)
	if err != nil {
		return &fs.PathError{Op: "write", Path: name, Err: fs.ErrInvalid}
	}
	root, err := os.OpenRoot(string(u))
	if err != nil {
		return err
	}
	defer root.Close()
	return store(ctx, root, local, data)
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
		return "", fault.New("%s is outside the files that this script may use", name).
			Try("write a relative path without ..").From(fs.ErrPermission)
	}
	return cleaned, nil
}

// Write writes a file for a script. The context ends a wait for a pipe's reader.
func Write(ctx context.Context, fsys fs.FS, name string, data []byte) error {
	path, err := Clean(fsys, name)
	if err != nil {
		return err
	}
	switch writer := fsys.(type) {
	case Anywhere:
		err = writer.write(ctx, path, data)
	case Roaming:
		err = writer.write(ctx, path, data)
	case Under:
		err = writer.write(ctx, path, data)
	case Writer:
		err = writer.WriteFile(path, data)
	default:
		return fault.New("this script may not write files, so it cannot write %s", name).
			Try("the host program can grant a writable folder").From(fs.ErrPermission)
	}
	if err == nil {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	hint := "check that the folder exists and can be written to"
	if errors.Is(err, fs.ErrPermission) {
		hint = "check that neither the file nor its folder is read-only, or write to another"
	}
	return OfferRawString(fault.New("cannot write %s: %v", name, Reason(err)).Try("%s", hint).From(err), name)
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
