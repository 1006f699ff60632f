package spherical

import (
	"cmp"
	"math"
	"slices"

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

// wraps reports whether the site may cross the antimeridian.
func (b *box) wraps() bool { return b[1][low].at == -180 && b[1][high].at == 180 }

// readBox gathers the constraints without distances. It returns a conflict if they have one.
func (s *solver) readBox() (conflict []model.Ref, err error) {
	inf := math.Inf(1)
	b := box{{{at: -inf}, {at: inf}}, {{at: -inf}, {at: inf}}}
	for part, e := range s.Constraints {
		for j := 0; j < e.Len && !e.Uses(expr.GreatCircle); j++ {
			ref := model.Ref{Constraint: true, Part: part, Entry: j}
			if holds, err := s.tighten(&b, ref); !holds || err != nil {
				return []model.Ref{ref}, err
			}
		}
	}
	for axis := range b {
		from, to, edges := &b[axis][low], &b[axis][high], wholeEarth[axis]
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
	s.box = b
	return nil, nil
}

// tighten narrows the box by one constraint, and reports whether that can hold at all.
func (s *solver) tighten(b *box, ref model.Ref) (holds bool, err error) {
	pieces, outcome, err := expr.Pieces(s.meter, nil, s.Entry(ref))
	if err = cmp.Or(err, s.meter.Work(64)); err != nil {
		return false, err
	}
	if outcome != expr.Expanded || slices.ContainsFunc(pieces, func(p expr.Piece) bool { return len(p.Dir) > 1 }) {
		return false, model.LatitudeTiedToLongitude
	}
	for _, p := range pieces {
		for j := range p.Len {
			for _, sign := range []float64{1, -1} {
				constant := sign*p.Scale.At(j)*(p.Offsets[0].At(j)+p.Offsets[1].At(j)) + p.Shift.At(j)
				switch {
				case sign < 0 && !p.TwoSided:
				case len(p.Dir) > 0 && p.Scale.At(j) > 0 && !math.IsInf(constant, 0):
					rate := sign * p.Scale.At(j) * p.Dir[0].Value
					b.narrow(slices.Index(s.axes[:], p.Dir[0].Var), side{-constant / rate, rate, ref})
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

// fence is a side of the box near a place, as a great or a small circle.
type fence struct {
	side
	// The side's inside is the cap of this angle around the pole.
	pole  vector
	angle float64
	// degrees turns an angle across the fence into degrees of its coordinate.
	degrees float64
}

// fences returns the sides that bound the box around a place. A meridian does so only for a quarter turn each way.
func (b *box) fences(at place) (fences []fence) {
	for end, sign := range []float64{-1, 1} {
		if s := b[0][end]; sign*s.at < 90 {
			fences = append(fences, fence{s, vector{0, 0, -sign}, (90 + sign*s.at) * radian, 1 / radian})
		}
		if s := b[1][end]; !b.wraps() && math.Abs(at[1]-s.at) <= 90 {
			fences = append(fences, fence{s, place{0, s.at - sign*90}.vector(), math.Pi / 2, 1 / radian / max(math.Cos(at[0]*radian), 1e-9)})
		}
	}
	return fences
}
