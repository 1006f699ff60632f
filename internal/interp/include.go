package interp

import (
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// include compiles another file's statements as top-level ones, starting from the default semifield.
// A session runs a file again only if its text has changed.
func (c *compiler) include(s *parser.Include) stmt {
	included := c.names.Includes[s]
	if included == nil {
		return func(*Thread) (flow, error) { return onward, nil }
	}
	outer := *c
	c.file, c.field, c.depth, c.interactive = included.File, semifield.MaxPlus, 0, false
	body := c.statements(included.Body)
	c.file, c.field, c.depth, c.interactive = outer.file, outer.field, outer.depth, outer.interactive
	return func(t *Thread) (flow, error) {
		if t.session != nil && t.session.included[included.Identity] == included.File.Text {
			return onward, nil
		}
		_, err := body(t)
		if t.session != nil && err == nil {
			t.session.included[included.Identity] = included.File.Text
		}
		return onward, err
	}
}
