// Package plot lets scripts draw their solutions.
package plot

import (
	"io/fs"

	"github.com/tropic-lang/tropic/internal/builtin"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/lang/eval"
)

// Library adds the group of functions that draw pictures.
func Library(fs.FS) eval.Option {
	return func(c *interp.Config) { c.Groups = append(c.Groups, builtin.Group{Title: "Pictures"}) }
}
