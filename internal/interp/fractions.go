package interp

import (
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// markExact notes the whole numbers that are written in the operands of //, by themselves or in ordinary sums,
// products and powers. They are read as exact, so that 1//10^30 and a pasted fraction are not rounded on the way.
func (c *compiler) markExact(node parser.Expr) {
	isOther := func(l parser.Link) bool {
		return !slices.Contains([]parser.Op{parser.Add, parser.Sub, parser.Mul, parser.Power, parser.Fraction}, l.Op)
	}
	if c.exact == nil {
		c.exact = map[parser.Expr]bool{}
	}
	switch e := node.(type) {
	case *parser.Number:
		c.exact[e] = fraction.Of(e.Value).IsInt()
	case *parser.Unary:
		if e.Op == parser.Sub {
			c.markExact(e.X)
			c.exact[e] = c.exact[e.X]
		}
	case *parser.Chain:
		if !slices.ContainsFunc(e.Links, isOther) {
			c.markExact(e.First)
			for _, l := range e.Links {
				c.markExact(l.X)
			}
		}
	}
}

// float returns the value of a node that is a constant float.
func (c *compiler) float(node parser.Expr) (float64, bool) {
	x, ok := c.names.Number(node, c.field)
	return x, ok && !c.exact[node]
}

func (c *compiler) exactNumber(e *parser.Number) expr {
	x, ok := fraction.ParseWhole(strings.ReplaceAll(c.file.Text[e.Start:e.End], "−", "-"))
	if !ok {
		x = fraction.Of(e.Value)
	}
	return constant(value.ExactOf(value.ScalarShape, x))
}
