package files

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
)

// Join returns the path that name stands for when it starts at folder. Unlike [filepath.Join] it leaves ".." to the
// system, since after a symbolic link that does not lead back.
func Join(folder, name string) string {
	if folder == "" || folder == "." || filepath.IsAbs(name) {
		return name
	}
	const separator = string(filepath.Separator)
	return strings.TrimSuffix(folder, separator) + separator + name
}

// Parent returns the folder part of a path. Unlike [filepath.Dir] it leaves ".." to the system.
func Parent(path string) string {
	if folder, _ := filepath.Split(path); folder != "" {
		return folder
	}
	return "."
}

// Home returns the folder at which a script's paths start: the one that really holds it, whatever links led there.
// For a script that comes from a pipe it is the working folder.
func Home(script string) string {
	if info, err := os.Stat(script); err == nil && !info.Mode().IsRegular() {
		return "."
	}
	if target, err := follow(disk{}, script); err == nil {
		script = target
	}
	if folder, err := filepath.EvalSymlinks(Parent(script)); err == nil {
		return folder
	}
	return Parent(script)
}

// Real returns the absolute path without symbolic links, or the nearest to it that can be found.
func Real(path string) string {
	if working, err := os.Getwd(); err == nil {
		path = Join(working, path)
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return filepath.Clean(path)
}

// OfferRawString replaces the hint for a path that failed, if escapes such as \t and \n seem to have changed it.
func OfferRawString(err *fault.Error, path string) *fault.Error {
	escapes := strings.NewReplacer("\a", `\a`, "\b", `\b`, "\f", `\f`, "\n", `\n`, "\r", `\r`, "\t", `\t`, "\v", `\v`)
	typed := escapes.Replace(path)
	if typed == path {
		return err
	}
	return err.Try("in double quotes a backslash starts an escape; "+
		"write the path as a raw string, in backquotes: `%s`", typed)
}

// Unreadable returns the error for a file that could not be opened or read.
func Unreadable(name string, err error) error {
	hint := "check that it is a file that you may read"
	if errors.Is(err, fs.ErrNotExist) {
		hint = "check the name; a relative path starts at the script's folder"
	}
	return OfferRawString(fault.New("cannot read %s: %v", name, Reason(err)).Try("%s", hint).From(err), name)
}
