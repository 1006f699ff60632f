// Package solve minimises convex piecewise-linear functions, in closed form where the problem's shape allows.
//
// The closed forms (Krivulin's Theorems 3, 5, 7 and 9, and the spectral problem) are one problem: after a change of
// coordinates, every piece of the objective and every constraint bounds a coordinate or a difference of two. shape.go
// recognises that and closedform.go solves it. Everything else goes to linear.go.
package solve

import (
	"cmp"
	"errors"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// Model asks for the x with Dim coordinates that minimises the greatest entry of Terms,
// while no entry of Constraints is above 0.
type Model struct {
	Dim                int
	Terms, Constraints []*convex.Expr
}

// Bytes is the memory that the model's expressions hold.
func (m *Model) Bytes() float64 {
	bytes := 0.0
	for _, e := range m.Terms {
		bytes += e.Bytes()
	}
	for _, e := range m.Constraints {
		bytes += e.Bytes()
	}
	return bytes
}

// Ref names one entry of a model's Terms or Constraints.
type Ref struct {
	Constraint  bool
	Part, Entry int
}

func compareRefs(a, b Ref) int {
	switch {
	case a.Constraint == b.Constraint:
		return cmp.Or(cmp.Compare(a.Part, b.Part), cmp.Compare(a.Entry, b.Entry))
	case a.Constraint:
		return 1
	}
	return -1
}

// Errors for models that have no answer in floating point.
var (
	ErrInfinite = errors.New("the objective is infinite at every point")
	ErrOverflow = errors.New("the problem's numbers are too large to add and multiply")
)

// Solve returns the model's solution by the first method that fits.
func Solve(meter budget.Meter, model *Model) (*Solution, error) {
	solution, err := attempt(meter, model)
	if err == nil && solution.Status == Infeasible {
		err = solution.narrowConflict(meter)
	}
	return solution, err
}

// attempt leaves a conflict as its method found it.
func attempt(meter budget.Meter, model *Model) (*Solution, error) {
	w := workspaces.Get().(*workspace)
	defer w.release()
	system, err := recognize(meter, model, w)
	switch {
	case err != nil:
		return nil, err
	case system == nil:
		return solveLinear(meter, model)
	}
	defer func() { system.workspace = nil }()
	return system.solve()
}

// merged adds up the prices of each entry, and orders the entries as the model does.
func merged(prices []Price) []Price {
	slices.SortStableFunc(prices, func(a, b Price) int { return compareRefs(a.Ref, b.Ref) })
	out := prices[:0]
	for _, p := range prices {
		if last := len(out) - 1; last >= 0 && out[last].Ref == p.Ref {
			out[last].Value += p.Value
		} else {
			out = append(out, p)
		}
	}
	return out
}
