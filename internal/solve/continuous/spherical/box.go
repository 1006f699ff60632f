package spherical

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// box is the latitudes and longitudes that the site may have. Its sides are the low and the high one of each.
type box [2][2]side

// side is one bound of a box.
type side struct {
	at float64
	// rate is the constraint's coefficient, or 0 if no constraint gives the bound.
	rate float64
	ref  model.Ref
}

const low, high = 0, 1

var wholeEarth = box{{{at: -90}, {at: 90}}, {{at: -180}, {at: 180}}}

func (b *box) corner(end int) place { return place{b[0][end].at, b[1][end].at} }

// wraps reports whether the site may cross the antimeridian.
func (b *box) wraps() bool { return b[1][low].at == -180 && b[1][high].at == 180 }

// readBox gathers the constraints without distances. It returns a conflict if they have one.
func (p *problem) readBox(meter budget.Meter) (conflict []model.Ref, err error) {
	inf := math.Inf(1)
	b := box{{{at: -inf}, {at: inf}}, {{at: -inf}, {at: inf}}}
	for part, e := range p.Constraints {
		for j := 0; j < e.Len && !e.Uses(expr.GreatCircle); j++ {
			ref := model.Ref{Constraint: true, Part: part, Entry: j}
			if holds, err := p.tighten(meter, &b, ref); !holds || err != nil {
				return []model.Ref{ref}, err
			}
		}
	}
	for axis := range b {
		from, to := &b[axis][low], &b[axis][high]
		edges := wholeEarth[axis]
		crosses := (to.at > 180 && to.at < inf && from.at > -180) || (from.at < -180 && from.at > -inf && to.at < 180)
		switch {
		case from.at > to.at:
			return []model.Ref{from.ref, to.ref}, nil
		case from.at > edges[high].at || to.at < edges[low].at || (axis == 1 && crosses):
			return nil, [2]model.Obstacle{model.BeyondLatitudes, model.BeyondLongitudes}[axis]
		}
		if from.at < edges[low].at {
			*from = edges[low]
		}
		if to.at > edges[high].at {
			*to = edges[high]
		}
	}
	p.box = b
	return nil, nil
}

// tighten narrows the box by one constraint, and reports whether that can hold at all.
func (p *problem) tighten(meter budget.Meter, b *box, ref model.Ref) (holds bool, err error) {
	pieces, outcome, err := expr.Pieces(meter, nil, p.Entry(ref))
	if err = cmp.Or(err, meter.Work(64)); err != nil {
		return false, err
	}
	isOblique := func(piece expr.Piece) bool { return len(piece.Dir) > 1 }
	if outcome != expr.Expanded || slices.ContainsFunc(pieces, isOblique) {
		return false, model.LatitudeTiedToLongitude
	}
	for _, piece := range pieces {
		for j := range piece.Len {
			for _, sign := range []float64{1, -1} {
				constant := sign*piece.Scale.At(j)*(piece.Offsets[0].At(j)+piece.Offsets[1].At(j)) + piece.Shift.At(j)
				switch {
				case sign < 0 && !piece.TwoSided:
				case len(piece.Dir) > 0 && piece.Scale.At(j) > 0 && !math.IsInf(constant, 0):
					rate := sign * piece.Scale.At(j) * piece.Dir[0].Value
					b.narrow(slices.Index(p.axes[:], piece.Dir[0].Var), side{-constant / rate, rate, ref})
				case constant > 0:
					return false, nil
				}
			}
		}
	}
	return true, nil
}

func (b *box) narrow(axis int, s side) {
	if s.rate > 0 && s.at < b[axis][high].at {
		b[axis][high] = s
	} else if s.rate < 0 && s.at > b[axis][low].at {
		b[axis][low] = s
	}
}

func (b *box) isOnParallel(p place) bool {
	return math.Abs(p[0]) < 90 && min(p[0]-b[0][low].at, b[0][high].at-p[0]) < 1e-9
}

// clamp returns the place of the box that is nearest in each coordinate.
func (b *box) clamp(p place) place {
	middle := (b[1][low].at + b[1][high].at) / 2
	if math.Abs(p[1]-middle) > 180 {
		p[1] = middle + math.Remainder(p[1]-middle, 360)
	}
	for axis, sides := range b {
		p[axis] = min(max(p[axis], sides[low].at), sides[high].at)
	}
	if p[1] == -180 && b.wraps() {
		p[1] = 180
	}
	return p
}

// circle is a side of the box near a place, as a great or a small circle.
type circle struct {
	side
	// The side's inside is the cap of this angle around the pole.
	pole  vector
	angle float64
	// degrees turns an angle across the circle into degrees of its coordinate.
	degrees float64
}

// circlesNear returns the sides that bound the box around a place.
// A meridian does so only for a quarter turn each way.
func (b *box) circlesNear(at place) (circles []circle) {
	for end, sign := range []float64{-1, 1} {
		if s := b[0][end]; sign*s.at < 90 {
			circles = append(circles, circle{s, vector{0, 0, -sign}, (90 + sign*s.at) * radian, 1 / radian})
		}
		if s := b[1][end]; !b.wraps() && math.Abs(at[1]-s.at) <= 90 {
			pole := place{0, s.at - sign*90}.vector()
			degrees := 1 / radian / max(math.Cos(at[0]*radian), 1e-9)
			circles = append(circles, circle{s, pole, math.Pi / 2, degrees})
		}
	}
	return circles
}
