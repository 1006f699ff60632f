package scene

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// Plane is the model's coordinates on the two axes.
// With one unknown the second is -1, and that axis is the objective's.
type Plane [2]int

// coordinates returns those that the model has.
func (p Plane) coordinates() []int {
	if p[1] < 0 {
		return p[:1]
	}
	return p[:]
}

func (p Plane) project(x []float64) (at figure.Point) {
	for axis, i := range p.coordinates() {
		at[axis] = x[i]
	}
	return at
}

// site is a place that the picture shows the optima of. name is "" if there is only one.
type site struct {
	Plane
	name string
}

// mostSites is how many are drawn together.
const mostSites = 24

// sitesOf returns what to draw. Where the plane lies within one vector unknown, every unknown of that length is
// taken to be a place on the same map.
func sitesOf(best *solution.Solution, coords *Plane) []site {
	chosen := defaultPlane(best)
	if coords != nil {
		chosen = *coords
	}
	unknowns := best.Problem.Unknowns
	owner := slices.IndexFunc(unknowns, func(u symbolic.Unknown) bool {
		return u.First <= min(chosen[0], chosen[1]) && max(chosen[0], chosen[1]) < u.First+u.Shape.Rows
	})
	var all []site
	for _, u := range unknowns {
		if owner >= 0 && u.Shape == unknowns[owner].Shape {
			shift := u.First - unknowns[owner].First
			all = append(all, site{Plane{chosen[0] + shift, chosen[1] + shift}, u.Name})
		}
	}
	if len(all) < 2 || len(all) > mostSites {
		return []site{{Plane: chosen}}
	}
	return all
}

// defaultPlane is the first two coordinates of the first vector unknown, unless a conflict lies elsewhere.
func defaultPlane(best *solution.Solution) Plane {
	if best.Model.Dim == 1 {
		return Plane{0, -1}
	}
	used := make([]bool, best.Model.Dim)
	for _, ref := range best.Conflict {
		markUsed(best.Model.Constraints[ref.Part], used)
	}
	first, end := 0, best.Model.Dim
	for _, u := range best.Problem.Unknowns {
		if u.Shape.Rows > 1 && (best.Conflict == nil || slices.Contains(used[u.First:u.First+u.Shape.Rows], true)) {
			first, end = u.First, u.First+u.Shape.Rows
			break
		}
	}
	var order []int
	for _, wanted := range []bool{true, false} {
		for i := first; i < end && len(order) < 2; i++ {
			if used[i] == wanted {
				order = append(order, i)
			}
		}
	}
	return Plane{slices.Min(order), slices.Max(order)}
}

func markUsed(e *expr.Expr, used []bool) {
	for inner := range e.All {
		for _, c := range inner.Dir {
			used[c.Var] = true
		}
	}
}
