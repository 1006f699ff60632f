package spherical

import (
	"math"

	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// function is an entry of the model on unit vectors: a constant, plus weighted angles, plus maxima of further functions.
type function struct {
	constant float64
	spokes   []spoke
	maxima   [][]function
	// slope bounds the change per radian.
	slope float64
	ref   model.Ref
}

// spoke is weight times the angle to a point.
type spoke struct {
	point  vector
	weight float64
}

const functionBytes = 192

// add adds weight times entry j of e.
func (f *function) add(e *expr.Expr, j int, weight float64) {
	if f.constant += weight * e.Shift.At(j); math.IsNaN(f.constant) {
		f.constant = math.Inf(-1)
	}
	if weight *= e.Scale.At(j); weight == 0 {
		return
	}
	switch {
	case e.Kind == expr.GreatCircle:
		f.spokes, f.slope = append(f.spokes, spoke{pointOf(e, j), weight * earth}), f.slope+weight*earth
	case e.Kind.IsSum():
		for arg, k := range e.Operands(j) {
			f.add(arg, k, weight)
		}
	case e.Kind.IsMax():
		var members []function
		steepest := 0.0
		for arg, k := range e.Operands(j) {
			var member function
			member.add(arg, k, weight)
			members, steepest = append(members, member), max(steepest, member.slope)
		}
		f.maxima, f.slope = append(f.maxima, members), f.slope+steepest
	}
}

// cancelOpposites takes out the part of a sum that is the same everywhere: the angles to opposite points add up to π.
// No bound on a cell could show that.
func (f *function) cancelOpposites() {
	key := func(v vector, sign float64) (k [3]int64) {
		for i := range k {
			k[i] = int64(math.Round(sign * v[i] * 0x1p40))
		}
		return k
	}
	seen := map[[3]int64]*spoke{}
	for i := range f.spokes {
		s := &f.spokes[i]
		if opposite := seen[key(s.point, -1)]; opposite != nil {
			shared := min(s.weight, opposite.weight)
			s.weight, opposite.weight = s.weight-shared, opposite.weight-shared
			f.constant, f.slope = f.constant+shared*math.Pi, f.slope-2*shared
		}
		if same := seen[key(s.point, 1)]; same != nil {
			same.weight, s.weight = same.weight+s.weight, 0
		} else {
			seen[key(s.point, 1)] = s
		}
	}
}

// at returns the value at the compass.
func (f *function) at(c *compass) float64 {
	value := f.constant
	for _, s := range f.spokes {
		// The cosine alone is quicker, and accurate enough unless the point is nearly here or nearly opposite.
		if cos := c.up.dot(s.point); math.Abs(cos) < 0.9999 {
			value += s.weight * math.Acos(cos)
		} else {
			angle, _ := c.towards(s.point)
			value += s.weight * angle
		}
	}
	for _, members := range f.maxima {
		_, greatest := leader(members, c)
		value += greatest
	}
	return value
}

// leastBetween bounds a single distance between two parallels. Around a pole, where whole parallels tie, it is exact.
func (f *function) leastBetween(south, north float64) float64 {
	if len(f.spokes) != 1 || f.maxima != nil || math.Abs(f.spokes[0].point[2]) < 0.999 {
		return math.Inf(-1)
	}
	lat := f.spokes[0].point.place()[0]
	return f.constant + f.spokes[0].weight*max(south-lat, lat-north, 0)*radian
}

func leader(members []function, c *compass) (best *function, greatest float64) {
	best, greatest = &members[0], math.Inf(-1)
	for i := range members {
		if v := members[i].at(c); v > greatest {
			best, greatest = &members[i], v
		}
	}
	return best, greatest
}

// ramp is the function height + slope·δ, where δ is the way from a cell's centre in radians north and east.
type ramp struct {
	height float64
	slope  [2]float64
}

func (r ramp) plus(weight float64, other ramp) ramp {
	return ramp{r.height + weight*other.height, [2]float64{r.slope[0] + weight*other.slope[0], r.slope[1] + weight*other.slope[1]}}
}

func (r ramp) dot(other ramp) float64 { return r.slope[0]*other.slope[0] + r.slope[1]*other.slope[1] }

// least returns the least value within the radius.
func (r ramp) least(radius float64) float64 { return r.height - radius*math.Sqrt(r.dot(r)) }

// rampBelow returns a ramp that is nowhere above the angle to the point, within the radius of the compass.
// The angle's curvature is its cotangent, so beyond a quarter turn the tangent must be lowered.
func rampBelow(c *compass, radius float64, point vector) ramp {
	angle, direction := c.towards(point)
	r := ramp{angle, [2]float64{-direction[0], -direction[1]}}
	if far := angle + radius; far > math.Pi/2 {
		sag := -radius * radius / 2 / math.Tan(far)
		if far >= math.Pi || sag > radius {
			return ramp{height: angle - radius}
		}
		r.height -= sag
	}
	return r
}

// below returns a ramp that is nowhere above the function, within the radius of the compass.
func (f *function) below(c *compass, radius float64) ramp {
	r := ramp{height: f.constant}
	for _, s := range f.spokes {
		r = r.plus(s.weight, rampBelow(c, radius, s.point))
	}
	for _, members := range f.maxima {
		best, _ := leader(members, c)
		r = r.plus(1, best.below(c, radius))
	}
	return r
}

// blend returns the mean of two ramps that is the flattest.
func blend(a, b ramp) ramp {
	difference := b.plus(-1, a)
	if length := difference.dot(difference); length > 0 {
		return a.plus(min(max(-a.dot(difference)/length, 0), 1), difference)
	}
	return a
}

// penalized returns the flattest sum of a term's ramp and a multiple of a constraint's.
func penalized(term, constraint ramp) ramp {
	if length := constraint.dot(constraint); length > 0 {
		return term.plus(max(-term.dot(constraint)/length, 0), constraint)
	}
	return term
}
