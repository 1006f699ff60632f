package spherical

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// function is an entry of the model on unit vectors:
// a constant, plus weighted angles, plus maxima of further functions.
type function struct {
	constant float64
	angles   []weightedAngle
	maxima   [][]function
	// slope bounds the change per radian.
	slope float64
	ref   model.Ref
}

// weightedAngle is weight times the angle to a point.
type weightedAngle struct {
	point  vector
	weight float64
}

const (
	functionBytes = 192
	// compileWork is about how many operations it takes to add a point to a function, or to look for its opposite.
	compileWork = 64
)

// add adds weight times entry j of e.
func (f *function) add(ledger *budget.Ledger, e *expr.Expr, j int, weight float64) error {
	f.constant += weight * e.Shift.At(j)
	if math.IsNaN(f.constant) {
		f.constant = math.Inf(-1)
	}
	weight *= e.Scale.At(j)
	switch {
	case weight == 0:
	case e.Kind == expr.GreatCircle:
		f.angles = append(f.angles, weightedAngle{pointOf(e, j), weight * earth})
		f.slope += weight * earth
	case e.Kind.IsSum():
		for arg, k := range e.Operands(j) {
			if err := f.add(ledger, arg, k, weight); err != nil {
				return err
			}
		}
	case e.Kind.IsMax():
		var members []function
		steepest := 0.0
		for arg, k := range e.Operands(j) {
			var member function
			if err := member.add(ledger, arg, k, weight); err != nil {
				return err
			}
			members = append(members, member)
			steepest = max(steepest, member.slope)
		}
		f.maxima = append(f.maxima, members)
		f.slope += steepest
	}
	return ledger.Spend(compileWork)
}

// cancelOpposites takes out the part of a sum that is the same everywhere: the angles to opposite points add up to π.
// No bound on a cell could show that.
func (f *function) cancelOpposites(ledger *budget.Ledger) error {
	if len(f.angles) < 2 {
		return nil
	}
	key := func(v vector, sign float64) (k [3]int64) {
		for i := range k {
			k[i] = int64(math.Round(sign * v[i] * 0x1p40))
		}
		return k
	}
	seen := map[[3]int64]*weightedAngle{}
	for i := range f.angles {
		if err := ledger.Spend(compileWork); err != nil {
			return err
		}
		s := &f.angles[i]
		if opposite := seen[key(s.point, -1)]; opposite != nil {
			shared := min(s.weight, opposite.weight)
			s.weight -= shared
			opposite.weight -= shared
			f.constant += shared * math.Pi
			f.slope -= 2 * shared
		}
		if same := seen[key(s.point, 1)]; same != nil {
			same.weight += s.weight
			s.weight = 0
		} else {
			seen[key(s.point, 1)] = s
		}
	}
	return nil
}

// at returns the value at the place.
func (f *function) at(c *tangentPlane) float64 {
	value := f.constant
	for _, s := range f.angles {
		// The cosine alone is faster, and accurate enough unless the point is nearly here or nearly opposite.
		if cos := c.up.dot(s.point); math.Abs(cos) < 0.9999 {
			value += s.weight * math.Acos(cos)
		} else {
			angle, _ := c.towards(s.point)
			value += s.weight * angle
		}
	}
	for _, members := range f.maxima {
		_, greatest := greatestMember(members, c)
		value += greatest
	}
	return value
}

// leastBetween bounds a single distance between two parallels. Around a pole, where whole parallels tie, it is exact.
func (f *function) leastBetween(south, north float64) float64 {
	if len(f.angles) != 1 || f.maxima != nil || math.Abs(f.angles[0].point[2]) < 0.999 {
		return math.Inf(-1)
	}
	lat := f.angles[0].point.place()[0]
	return f.constant + f.angles[0].weight*max(south-lat, lat-north, 0)*radian
}

func greatestMember(members []function, c *tangentPlane) (best *function, greatest float64) {
	best, greatest = &members[0], math.Inf(-1)
	for i := range members {
		if v := members[i].at(c); v > greatest {
			best, greatest = &members[i], v
		}
	}
	return best, greatest
}
