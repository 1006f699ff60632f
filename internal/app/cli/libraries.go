package cli

import (
	"io/fs"

	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/lang/data"
	"github.com/tropic-lang/tropic/lang/eval"
	"github.com/tropic-lang/tropic/lang/plot"
)

// libraries returns everything that scripts may call on the command line.
func libraries(fsys fs.FS) []eval.Option {
	clock := func(c *interp.Config) { c.Groups = append(c.Groups, builtin.Clock()) }
	return []eval.Option{data.Library(fsys), plot.Library(fsys), clock, eval.WithIncludes(files.Anywhere("."))}
}

// Library returns the declarations of those functions.
func Library() *builtin.Library {
	var config interp.Config
	for _, add := range libraries(nil) {
		add(&config)
	}
	return config.Library()
}

func (c *command) options(fsys fs.FS) []eval.Option {
	limits := eval.WithLimits(eval.Limits{Memory: c.maxMemory})
	return append(libraries(fsys), limits, eval.WithWarnings(c.stderr), eval.WithSolvers())
}
