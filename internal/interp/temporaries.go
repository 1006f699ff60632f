package interp

import (
	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// inPlace holds the operators that can write their result into an operand that nothing else holds. Each is commutative,
// and its result is such a temporary too.
var inPlace = map[parser.Op]func(meter budget.Meter, temporary, other value.Value) (value.Value, error){
	parser.Add: symbolic.AddInPlace,
	parser.Mul: symbolic.MultiplyInPlace,
}

// isTemporary reports whether nothing else can hold the value of e.
func (c *compiler) isTemporary(e parser.Expr) bool {
	switch e := e.(type) {
	case *parser.Call:
		f := c.names.Builtin(e.Func)
		return f != nil && f.Fresh
	case *parser.Chain:
		return inPlace[e.Links[len(e.Links)-1].Op] != nil
	}
	return false
}

// reuse is how an operator may reuse its operands. The zero value may not.
type reuse struct {
	apply       func(meter budget.Meter, temporary, other value.Value) (value.Value, error)
	left, right bool
}

// reuseAt returns the reuse for link i of a chain.
func (c *compiler) reuseAt(e *parser.Chain, i int) reuse {
	r := reuse{apply: inPlace[e.Links[i].Op]}
	if r.apply != nil {
		r.left = (i == 0 && c.isTemporary(e.First)) || (i > 0 && inPlace[e.Links[i-1].Op] != nil)
		r.right = c.isTemporary(e.Links[i].X)
	}
	return r
}

// try returns [value.Unset] if neither operand can take the result.
func (r *reuse) try(t *Thread, a, b value.Value) (value.Value, error) {
	switch {
	case r.left && symbolic.Is(a):
		return r.apply(t, a, b)
	case r.right && symbolic.Is(b):
		return r.apply(t, b, a)
	}
	return value.Unset, nil
}
