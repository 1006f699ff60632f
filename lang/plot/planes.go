package plot

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/solve/convex"
)

// plane is the model's coordinates on the two axes. With one unknown the second is -1, and that axis is the objective's.
type plane [2]int

// coordinates returns those that the model has.
func (p plane) coordinates() []int {
	if p[1] < 0 {
		return p[:1]
	}
	return p[:]
}

func (p plane) project(x []float64) (at figure.Point) {
	for axis, i := range p.coordinates() {
		at[axis] = x[i]
	}
	return at
}

// facility is a place that the picture shows the optima of. name is "" if there is only one.
type facility struct {
	plane
	name string
}

// mostFacilities is how many are drawn together.
const mostFacilities = 24

// facilitiesOf returns what to draw. Where the plane lies within one vector unknown, every unknown of that length is
// taken to be a place on the same map.
func facilitiesOf(best *solution.Solution, coords *plane) []facility {
	chosen := defaultPlane(best)
	if coords != nil {
		chosen = *coords
	}
	unknowns := best.Problem.Unknowns
	owner := slices.IndexFunc(unknowns, func(u symbolic.Unknown) bool {
		return u.First <= min(chosen[0], chosen[1]) && max(chosen[0], chosen[1]) < u.First+u.Shape.Rows
	})
	var all []facility
	for _, u := range unknowns {
		if owner >= 0 && u.Shape == unknowns[owner].Shape {
			shift := u.First - unknowns[owner].First
			all = append(all, facility{plane{chosen[0] + shift, chosen[1] + shift}, u.Name})
		}
	}
	if len(all) < 2 || len(all) > mostFacilities {
		return []facility{{plane: chosen}}
	}
	return all
}

// defaultPlane is the first two coordinates of the first vector unknown, unless a conflict lies elsewhere.
func defaultPlane(best *solution.Solution) plane {
	if best.Model.Dim == 1 {
		return plane{0, -1}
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
	return plane{slices.Min(order), slices.Max(order)}
}

func markUsed(e *convex.Expr, used []bool) {
	for _, c := range e.Dir {
		used[c.Var] = true
	}
	for _, arg := range e.Args {
		markUsed(arg, used)
	}
}
