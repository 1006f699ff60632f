//go:build linux || darwin

package files

import (
	"bytes"
	"errors"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// copyAttributes makes the draft's extended attributes those of the old file. On Linux they include its access list.
func copyAttributes(draft, old *os.File) error {
	wanted, err := attributes(old)
	if err != nil {
		return err
	}
	present, err := attributes(draft)
	if err != nil {
		return err
	}
	for name := range present {
		if _, ok := wanted[name]; !ok {
			err = errors.Join(err, unix.Fremovexattr(int(draft.Fd()), name))
		}
	}
	for name, value := range wanted {
		if has, ok := present[name]; !ok || !bytes.Equal(has, value) {
			err = errors.Join(err, unix.Fsetxattr(int(draft.Fd()), name, value, 0))
		}
	}
	return err
}

func attributes(file *os.File) (map[string][]byte, error) {
	fd, buffer := int(file.Fd()), make([]byte, 64<<10) // Linux allows no more
	size, err := unix.Flistxattr(fd, buffer)
	if errors.Is(err, errors.ErrUnsupported) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	values := map[string][]byte{}
	for name := range strings.FieldsFuncSeq(string(buffer[:size]), func(r rune) bool { return r == 0 }) {
		if size, err = unix.Fgetxattr(fd, name, buffer); err != nil {
			return nil, err
		}
		values[name] = bytes.Clone(buffer[:size])
	}
	return values, nil
}
