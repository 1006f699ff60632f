package builtin

import (
	"cmp"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func solutionFuncs() Group {
	return Group{"Solutions", []*Func{
		{
			Name: "contains", Params: []string{"best", "p"}, Run: contains,
			Help: "Whether the point p, with the unknowns joined in order, is an optimum. " +
				"A point typed as it was printed counts.",
			Example: "best = minimize max(chebyshev(x, [0 0; 4 0])) over x[2] end\ncontains(best, [2, 1])",
		},
		{
			Name: "explain", Params: []string{"best"}, Run: explain,
			Help:    "Prints the derivation of a solution with the problem's numbers and the paper's symbols.",
			Example: "explain(minimize max([1, 3] * abs(x - [0, 10])) over x end)",
		},
	}}
}

// Solution reads the result of a minimize block.
func (c *Call) Solution(i int) (*solution.Solution, error) {
	return Arg[*solution.Solution](c, i, "the result of minimize")
}

func contains(c *Call) (value.Value, error) {
	best, err := c.Solution(0)
	p, pointErr := c.Dense(1)
	if err = cmp.Or(err, pointErr); err != nil {
		return value.Value{}, err
	}
	point := p.Entries()
	if p.Shape().Rank == value.Matrix || len(point) != best.Model.Dim {
		return value.Value{}, c.Mistyped(1, "a point with "+fault.Count(best.Model.Dim, "coordinate"))
	}
	inside, err := best.Contains(c, point)
	return value.Boolean(inside), err
}

func explain(c *Call) (value.Value, error) {
	best, err := c.Solution(0)
	if err != nil {
		return value.Value{}, err
	}
	text, err := best.Explain(c)
	if err != nil {
		return value.Value{}, err
	}
	return value.Nothing, c.Print(source.Visible(text))
}
