package engine

import (
	"fmt"
	"slices"

	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// namePictures gives plot a path where the script gives none, since the page shows a file better than a
// drawing in text.
func namePictures(config *interp.Config) {
	count := 0
	plot := withPath(config.Library().Lookup("plot"), func() string {
		count++
		return fmt.Sprintf("plot-%d.svg", count)
	})
	config.Groups = append(config.Groups, builtin.Group{Funcs: []*builtin.Func{plot}})
}

// withPath returns a copy of the function, in each use of which a missing path is the next one.
func withPath(f *builtin.Func, next func() string) *builtin.Func {
	changed := *f
	if f.Also != nil {
		changed.Also = withPath(f.Also, next)
	}
	pathArg := slices.Index(f.Params, "path?")
	changed.Run = func(c *builtin.Call) (value.Value, error) {
		if c.Has(pathArg) {
			return f.Run(c)
		}
		call := *c
		call.Args = slices.Repeat([]value.Value{value.Unset}, len(f.Params))
		copy(call.Args, c.Args)
		call.Args[pathArg] = value.Text(next())
		return f.Run(&call)
	}
	return &changed
}
