//go:build unix

package files

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"syscall"
	"time"
)

// openExisting opens a file for writing and leaves its contents. It waits for a pipe's reader until the context ends.
func openExisting(ctx context.Context, t tree, name string) (*os.File, error) {
	if info, err := t.Stat(name); err != nil || info.Mode().Type() != fs.ModeNamedPipe {
		return t.OpenFile(name, os.O_WRONLY, 0)
	}
	for {
		file, err := t.OpenFile(name, os.O_WRONLY|syscall.O_NONBLOCK, 0)
		if !errors.Is(err, syscall.ENXIO) {
			return file, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(10 * time.Millisecond):
		}
	}
}

func isReadOnlyMount(err error) bool { return errors.Is(err, syscall.EROFS) }

// hasOtherNames reports whether the file has hard links, or has lost its own name.
func hasOtherNames(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && stat.Nlink != 1
}

func copyOwner(draft *os.File, old fs.FileInfo) error {
	if stat, ok := old.Sys().(*syscall.Stat_t); ok {
		return draft.Chown(int(stat.Uid), int(stat.Gid))
	}
	return nil
}
