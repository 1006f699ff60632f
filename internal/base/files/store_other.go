//go:build !unix

package files

import (
	"context"
	"io/fs"
	"os"
)

func openExisting(_ context.Context, t tree, name string) (*os.File, error) {
	return t.OpenFile(name, os.O_WRONLY, 0)
}

func isReadOnlyMount(error) bool            { return false }
func hasOtherNames(fs.FileInfo) bool        { return false }
func copyOwner(*os.File, fs.FileInfo) error { return nil }
