package builtin

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func polynomialFuncs() Group {
	return Group{"Tropical polynomials", []*Func{
		{
			Name: "polyval", Params: []string{"c", "x"}, Run: polyval,
			Exact:   scaled("c", "x").orElse(plainPolyval),
			Help:    "The polynomial c[1] ⊕ c[2] ⊗ x ⊕ c[3] ⊗ x^⊗2 ⊕ … at a number, or at each entry of an array.",
			Example: "polyval([1, 4, ε, 0], [-5, 0, 3])",
		},
		{
			Name: "polymul", Params: []string{"c", "d"}, Run: polymul,
			Exact:   scaled("c", "d").orElse(plainPolymul),
			Help:    "The coefficients of the product of two polynomials, with the constant first.",
			Example: "polymul([1, 0], [3, 0])",
		},
		{
			Name: "roots", Params: []string{"c"}, Run: roots,
			Exact:   scaled("c").withMeans().orElse(plainRoots),
			Help:    "The points where a polynomial's best term changes, ascending, each repeated by its multiplicity.",
			Example: "roots([1, 4, ε, 0])",
		},
		{
			Name: "charpoly", Params: []string{"A"}, Run: charpoly,
			Exact: scaled("A").orElse(plainCharPoly),
			Help: "The characteristic polynomial: coefficients with which polyval gives permanent(A ⊕ x ⊗ eye(n)) " +
				"at every x. A term that is nowhere the only best may be left as ε.",
			Example: "charpoly([3 1; 2 5])",
		},
	}}
}

// coefficients reads a polynomial.
func (c *Call) coefficients(i int) ([]float64, error) {
	v, err := c.Vector(i)
	return v, cmp.Or(err, c.ops().CheckDomain(v))
}

func polyval(c *Call) (value.Value, error) {
	coefficients, err := c.coefficients(0)
	x, xErr := c.Dense(1)
	points := x.Entries()
	if err = cmp.Or(err, xErr, c.ops().CheckDomain(points)); err != nil {
		return value.Value{}, err
	}
	out, err := value.NewArray(c, x.Shape())
	for k := 0; k < len(points) && err == nil; k++ {
		out.Data[k], err = c.Field.PolyValue(coefficients, points[k]), c.Work(4*len(coefficients))
	}
	if err != nil {
		return value.Value{}, err
	}
	return value.Shaping(out.Shape, out.Data), nil
}

func polymul(c *Call) (value.Value, error) {
	left, err := c.coefficients(0)
	right, rightErr := c.coefficients(1)
	m, n := float64(len(left)), float64(len(right))
	if err = cmp.Or(err, rightErr, c.ops().Afford(m+n, 16*m*n)); err != nil {
		return value.Value{}, err
	}
	product, err := c.Field.PolyProduct(c.Context(), left, right)
	return value.VectorOf(product), ops.Explain(err)
}

func roots(c *Call) (value.Value, error) {
	coefficients, err := c.coefficients(0)
	n := float64(len(coefficients))
	switch err = cmp.Or(err, c.ops().CheckInverses(), c.ops().Afford(3*n, 256*n)); {
	case err != nil:
		return value.Value{}, err
	case slices.Contains(coefficients, c.Field.Top()):
		return value.Value{}, fault.New("a polynomial with the coefficient %s has no roots in %s",
			value.FormatNumber(c.Field.Top()), c.Field).
			Try("write ε for a missing term")
	case !slices.ContainsFunc(coefficients, func(x float64) bool { return x != c.Field.Zero() }):
		return value.Value{}, fault.New("this polynomial has no terms, so every number is a root").
			Try("give it a coefficient other than ε")
	}
	found, err := c.Field.Roots(c.Context(), coefficients)
	return value.VectorOf(found), ops.Explain(err)
}
