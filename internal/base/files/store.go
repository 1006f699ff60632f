package files

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"syscall"
	"time"
)

// tree is the whole [disk], or an [os.Root].
type tree interface {
	OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error)
	Stat(name string) (fs.FileInfo, error)
	Readlink(name string) (string, error)
	Rename(from, to string) error
	Remove(name string) error
}

type disk struct{}

func (disk) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }
func (disk) Readlink(name string) (string, error)  { return os.Readlink(name) }
func (disk) Rename(from, to string) error          { return os.Rename(from, to) }
func (disk) Remove(name string) error              { return os.Remove(name) }
func (disk) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	return os.OpenFile(name, flag, perm)
}

// errIrreplaceable says that no new file can take an old one's place unnoticed.
var errIrreplaceable = errors.New("the file cannot be replaced")

// store leaves things as the shell's > would. It follows links, respects permissions, and changes nothing of a file
// but its contents. Wherever a finished draft can take the file's place it does, so that readers never see a part.
func store(ctx context.Context, t tree, name string, data []byte) error {
	// Opening the file lets the system decide whether it may be written.
	old, err := openExisting(ctx, t, name)
	if errors.Is(err, fs.ErrNotExist) {
		return replace(t, name, data, nil)
	} else if err != nil {
		return err
	}
	defer old.Close()
	info, err := old.Stat()
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() {
		return stream(ctx, old, data)
	}
	if !hasOtherNames(info) && !isOutput(info) {
		if err := replace(t, name, data, old); !errors.Is(err, errIrreplaceable) {
			return err
		}
	}
	return overwrite(t, name, data)
}

// isOutput reports whether the process's own output goes to the file, and so would be lost with it.
func isOutput(file fs.FileInfo) bool {
	for _, output := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := output.Stat(); err == nil && os.SameFile(info, file) {
			return true
		}
	}
	return false
}

// stream writes to a pipe or a device until the context ends.
func stream(ctx context.Context, file *os.File, data []byte) error {
	stop := context.AfterFunc(ctx, func() { _ = file.SetWriteDeadline(time.Now()) }) // a device may have no deadlines
	defer stop()
	_, err := file.Write(data)
	return err
}

func overwrite(t tree, name string, data []byte) error {
	file, err := t.OpenFile(name, os.O_WRONLY|os.O_TRUNC, 0)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return cmp.Or(err, file.Close())
}

// replace writes a draft and renames it to where name leads. It closes old, the file that is there, if there is one.
func replace(t tree, name string, data []byte, old *os.File) error {
	target, err := follow(t, name)
	if err != nil {
		return err
	}
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = 0o600 // private until it has the old file's permissions
	}
	draftName := Join(Parent(target), ".tropic-"+rand.Text())
	draft, err := t.OpenFile(draftName, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if old != nil && (errors.Is(err, fs.ErrPermission) || isReadOnlyMount(err)) {
		return errIrreplaceable
	} else if err != nil {
		return err
	}
	_, err = draft.Write(data)
	if err == nil && old != nil && cmp.Or(inherit(draft, old), old.Close()) != nil {
		err = errIrreplaceable
	}
	if err = cmp.Or(err, draft.Sync(), draft.Close()); err == nil {
		err = t.Rename(draftName, target)
		if err != nil && old != nil {
			err = errIrreplaceable // such as a file that is mounted by itself into a container
		}
	}
	if err != nil {
		_ = t.Remove(draftName) // the first error is the one to report
	}
	return err
}

// inherit gives the draft the old file's owner, permissions and extended attributes.
func inherit(draft, old *os.File) error {
	info, err := old.Stat()
	if err != nil {
		return err
	}
	return cmp.Or(copyOwner(draft, info), copyAttributes(draft, old), draft.Chmod(info.Mode()))
}

// follow returns the end of a chain of symbolic links, which need not exist.
func follow(t tree, name string) (string, error) {
	const mostLinks = 255
	for range mostLinks {
		target, err := t.Readlink(name)
		if err != nil {
			return name, nil //nolint:nilerr // it is no link, and using it will report anything else
		}
		name = Join(Parent(name), target)
	}
	return "", syscall.ELOOP
}
