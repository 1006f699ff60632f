package branching

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// A distance that is kept from below often appears in the convex parts too, as in a ring or a site that is drawn to the
// centre of a disc. Then points all along the arc tie, or nearly, and chords would take very long to show it. But a
// weighted sum of the conditions (a surrogate constraint) holds wherever they do, and in it that distance cancels:
// against itself, or by the triangle inequality against a path of distances between its ends. What is left is convex.

// mostLegs bounds the distances in a surrogate. Among more, one hardly decides, and the copy would be dear.
const mostLegs = 1 << 10

// end is one end of a distance in the plane. Each coordinate is a multiple of an unknown, plus a constant.
type end [2]struct {
	expr.Coef
	offset float64
}

func (e end) at(x []float64) (p point) {
	for axis, c := range e {
		p[axis] = c.Value*x[c.Var] + c.offset
	}
	return p
}

// endsOf returns the ends of entry j of a distance, if it is from a site to a point or to another site.
func endsOf(distance *expr.Expr, j int) (ends [2]end, ok bool) {
	if distance.Kind != expr.Euclidean || len(distance.Args) != 2 {
		return ends, false
	}
	for axis, gap := range distance.Args {
		if gap.Kind != expr.Abs || len(gap.Dir) > 2 {
			return ends, false
		}
		factor := math.Copysign(gap.Scale.At(j), gap.Dir[0].Value)
		for k, c := range gap.Dir {
			ends[k][axis].Coef = expr.Coef{Var: c.Var, Value: float64(1-2*k) * factor * c.Value}
		}
		ends[1][axis].offset = -factor * gap.Offset.At(j)
	}
	return ends, true
}

// leg is a distance in a surrogate, with its place in the column of weights.
type leg struct {
	ends   [2]end
	weight *float64
}

// surrogate is a weighted sum of terms and constraints.
type surrogate struct {
	ev       *expr.Evaluator
	summands []*expr.Expr
	// weights holds the weights of the summands that are distances, by position. The legs point into them.
	weights map[int][]float64
	legs    []leg
}

// add adds weight times an entry. Of a max it takes the operand that is greatest at the evaluator's point.
func (s *surrogate) add(e *expr.Expr, weight float64) {
	for _, part := range expr.Summands(expr.Scaled(e, expr.Constant(weight), 1)) {
		switch {
		case part.Kind == expr.Max && part.Len == 1 && part.Uses(expr.Euclidean):
			arg, j := s.ev.GreatestOperand(part, 0)
			s.add(arg.Entry(j), part.Scale.At(0))
			part = expr.Fixed(part.Shift, 1)
		case part.Kind == expr.Euclidean && len(s.legs)+part.Len <= mostLegs:
			weights := make([]float64, part.Len)
			for j := range weights {
				weights[j] = part.Scale.At(j)
				if ends, ok := endsOf(part, j); ok {
					s.legs = append(s.legs, leg{ends, &weights[j]})
				}
			}
			s.weights[len(s.summands)] = weights
		}
		s.summands = append(s.summands, part)
	}
}

func (s *surrogate) total() *expr.Expr {
	for k, weights := range s.weights {
		reweighted := *s.summands[k]
		reweighted.Scale = expr.Values(weights)
		s.summands[k] = &reweighted
	}
	return expr.Total(s.summands)
}

// cancel takes weight off the paths between two ends that are straight at the evaluator's point, and returns how much.
// The sum has then lost at least that much times the distance between the ends, and at the point no more.
// It returns 0 if more weight than that pulls the ends elsewhere, since the arc is then far from a tie.
func (s *surrogate) cancel(ends [2]end) (flow float64) {
	x := s.ev.X
	from, to := ends[0].at(x), ends[1].at(x)
	apart := func(a, b point) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }
	tolerance := gapTolerance*apart(from, to) + 64*rounding.Allowance*apart(from, point{})
	isOnTheWay := func(a, b point) bool { return apart(from, a)+apart(a, b)+apart(b, to) <= apart(from, to)+tolerance }
	legs := slices.DeleteFunc(slices.Clone(s.legs), func(l leg) bool {
		a, b := l.ends[0].at(x), l.ends[1].at(x)
		return !isOnTheWay(a, b) && !isOnTheWay(b, a)
	})
	seen := map[end]bool{}
	var augment func(at end, most float64) float64
	augment = func(at end, most float64) float64 {
		if at == ends[1] {
			return most
		}
		seen[at] = true
		for _, l := range legs {
			k := slices.Index(l.ends[:], at)
			if k < 0 || *l.weight == 0 || seen[l.ends[1-k]] || !isOnTheWay(at.at(x), l.ends[1-k].at(x)) {
				continue
			}
			if sent := augment(l.ends[1-k], min(most, *l.weight)); sent > 0 {
				*l.weight = rounding.SumOrZero(*l.weight, -sent)
				return sent
			}
		}
		return 0
	}
	for sent := math.Inf(1); sent > 0 && ends[0] != ends[1]; flow += sent {
		clear(seen)
		sent = augment(ends[0], math.Inf(1))
	}
	pull := 0.0
	isSiteOfEnds := func(e end) bool { return e[0].Value != 0 && slices.Contains(ends[:], e) }
	for _, l := range s.legs {
		isAttached := slices.ContainsFunc(l.ends[:], isSiteOfEnds)
		if isAttached && apart(l.ends[0].at(x), l.ends[1].at(x)) > tolerance {
			pull += *l.weight
		}
	}
	if pull > flow {
		return 0
	}
	return flow
}

// surrogateCut returns a convex clause that follows from a relaxation and a condition that its point violates, or nil.
// The weights are the relaxation's duals. It tries the constraints alone, with each term, and with all terms.
func (t *tree) surrogateCut(r *relaxation, relaxed *model.Answer, violated condition) (best *clause) {
	if relaxed.Status != model.Optimal || !r.Uses(expr.Euclidean) {
		return nil
	}
	var terms, constraints []model.Price
	for _, price := range relaxed.Binding {
		switch {
		case r.clauseOf(price.Ref).isSector || math.IsInf(price.Value, 0):
		case price.Constraint:
			constraints = append(constraints, price)
		default:
			terms = append(terms, price)
		}
	}
	choices := slices.Concat([][]model.Price{nil}, slices.Collect(slices.Chunk(terms, 1)))
	if len(terms) > 1 {
		choices = append(choices, terms)
	}
	copy(t.ev.X, relaxed.Point)
	greatest := 0.0
	for _, chosen := range choices {
		cut := t.surrogateOf(r, slices.Concat(constraints, chosen), violated)
		if cut == nil {
			continue
		}
		excess := t.ev.At(cut.Expr, 0) - levelOf(cut, relaxed.Value)
		if excess <= greatest || t.isRounding(cut, 0, excess, relaxed) {
			continue
		}
		best, greatest = cut, excess
		if cut.ref.Constraint {
			t.blame(r, constraints)
			break
		}
	}
	return best
}

// blame counts constraints of a relaxation among those that may conflict.
func (t *tree) blame(r *relaxation, constraints []model.Price) {
	for _, price := range constraints {
		if origin, ok := r.origin(price.Ref); ok {
			t.conflict[origin] = true
		}
	}
}

// surrogateOf adds up entries of a relaxation by their prices, with as much of the condition as cancels.
// It returns nil if none does.
func (t *tree) surrogateOf(r *relaxation, prices []model.Price, violated condition) *clause {
	core, rest := decompose(violated.Entry(violated.entry))
	if core.Kind != expr.Opposite || !rest.IsConvex() {
		return nil
	}
	distance := expr.Scaled(core.Args[0], core.Scale, 1)
	ends, ok := endsOf(distance, 0)
	if !ok {
		return nil
	}
	s, termWeight := &surrogate{ev: t.ev, weights: map[int][]float64{}}, 0.0
	for _, price := range prices {
		s.add(r.Entry(price.Ref), math.Abs(price.Value))
		if !price.Constraint {
			termWeight += price.Value
		}
	}
	weight := s.cancel(ends) / distance.Scale.At(0)
	if !(weight > 0) || !t.check(t.ledger.Spend(256*len(s.legs))) {
		return nil
	}
	if !violated.ref.Constraint {
		termWeight += weight
	}
	s.add(expr.Shifted(rest, distance.Shift.Times(-1), 1), weight)
	cut := branchingConstraint(s.total())
	if termWeight > 0 {
		cut.Expr, cut.ref.Constraint = expr.Scaled(cut.Expr, expr.Constant(1/termWeight), 1), false
	}
	return cut
}
