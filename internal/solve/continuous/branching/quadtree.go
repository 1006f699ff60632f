package branching

import (
	"container/heap"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// quadtree is what the search knows for ruling out squares of the plane without solving anything.
type quadtree struct {
	repellers []repeller
	// others are the constraints of one entry, which can be tested by their value and steepness.
	others []*clause
	// floors are affine functions that the objective is nowhere below, from the proofs of earlier relaxations.
	floors []expr.Tangent
	// smallest is the side at which a square is handed to the relaxations, however crowded it is.
	smallest float64
}

// repeller is the term or constraint addend - weight·distance(x, centre).
type repeller struct {
	centre         point
	weight, addend float64
	metric         expr.Metric
	ref            model.Ref
}

const repellerBytes = 72

// square is a box, with the repellers that may matter in it.
type square struct {
	lo, hi point
	live   []int32
}

// between returns the least and the greatest value on a square.
func (r *repeller) between(lo, hi point) (least, greatest float64) {
	var near, far point
	for axis, c := range r.centre {
		near[axis], far[axis] = max(lo[axis]-c, c-hi[axis], 0), max(hi[axis]-c, c-lo[axis])
	}
	return r.at(far), r.at(near)
}

func (r *repeller) at(gaps point) float64 {
	if r.metric == expr.Euclidean {
		return r.addend - r.weight*math.Sqrt(gaps[0]*gaps[0]+gaps[1]*gaps[1])
	}
	if r.metric == expr.Chebyshev {
		return r.addend - r.weight*max(gaps[0], gaps[1])
	}
	return r.addend - r.weight*(gaps[0]+gaps[1])
}

func (r *repeller) noise() float64 {
	return 64 * rounding.Allowance * (math.Abs(r.addend) + r.weight*(math.Abs(r.centre[0])+math.Abs(r.centre[1])))
}

// plant opens the root. With many repellers that is the square around them, and what lies beyond it.
func (t *tree) plant() {
	const many = 16
	if t.Dim == 2 {
		t.gather()
	}
	if len(t.repellers) < many {
		t.open = nodes{t.root}
		return
	}
	inf := math.Inf(1)
	all := &square{lo: point{inf, inf}, hi: point{-inf, -inf}}
	for i, r := range t.repellers {
		radius := 0.0
		if r.ref.Constraint {
			radius = max(r.addend/r.weight, 0)
		}
		for axis, c := range r.centre {
			all.lo[axis], all.hi[axis] = min(all.lo[axis], c-radius), max(all.hi[axis], c+radius)
		}
		all.live = append(all.live, int32(i))
	}
	side := max(all.hi[0]-all.lo[0], all.hi[1]-all.lo[1])
	all.hi, t.smallest = point{all.lo[0] + side, all.lo[1] + side}, side/64/math.Sqrt(float64(len(t.repellers)))
	children := []*node{{square: all}}
	for _, part := range beyondBox(all.lo, all.hi) {
		children = append(children, &node{clauses: fencesOf(part)})
	}
	t.push(t.root, children, condition{}, nil)
}

func fencesOf(edges []halfPlane) (fences []*clause) {
	for _, edge := range edges {
		fences = append(fences, fence(edge.of(expr.Var(0), expr.Var(1))))
	}
	return fences
}

// gather sorts the model's clauses into repellers and others.
func (t *tree) gather() {
	const mostOthers = 32
	for _, c := range t.root.clauses {
		d, ok := c.AsSiteDistance()
		if !ok || !d.Opposed || d.Site != [2]int{0, 1} {
			if c.ref.Constraint && c.Len == 1 && len(t.others) < mostOthers && !c.Uses(expr.GreatCircle) {
				t.others = append(t.others, c)
			}
			continue
		}
		for j := 0; j < c.Len && t.take(repellerBytes); j++ {
			r := repeller{d.Point(j), d.Weight(j), d.Addend(j), d.Metric, c.refOf(j)}
			if r.weight > 0 && !math.IsInf(r.addend, 0) {
				t.repellers = append(t.repellers, r)
			}
		}
	}
}

// learn keeps what a relaxation's answer says about other nodes.
func (t *tree) learn(r *relaxation, answer *model.Answer) {
	const mostFloors = 64
	t.binding = t.binding[:0]
	for _, price := range answer.Binding {
		if origin, _ := r.origin(price.Ref); !origin.Constraint {
			t.binding = append(t.binding, origin)
		}
	}
	var floor expr.Tangent
	for _, cut := range answer.Proof {
		if cut.Constraint {
			continue
		}
		if !slices.Contains(t.root.clauses, r.terms[cut.Part]) {
			return
		}
		floor.Dir = expr.Combine(1, floor.Dir, cut.Multiplier, cut.Dir)
		floor.Const, floor.Size = floor.Const+cut.Multiplier*cut.Const, floor.Size+cut.Multiplier*cut.Size
	}
	if t.smallest > 0 && answer.Proof != nil {
		t.floors = append(t.floors[max(len(t.floors)-mostFloors, 0):], floor)
	}
}

// floorOn returns a bound on the objective over a square.
func (t *tree) floorOn(s *square) float64 {
	bound := math.Inf(-1)
	for _, floor := range t.floors {
		least, size := floor.Const, floor.Size
		for _, c := range floor.Dir {
			term := min(c.Value*s.lo[c.Var], c.Value*s.hi[c.Var])
			least, size = least+term, size+math.Abs(term)
		}
		bound = max(bound, least-1e3*rounding.Allowance*size)
	}
	return bound
}

// divide quarters a square, or makes it an ordinary node once it is simple enough.
func (t *tree) divide(n *node) {
	s := n.square
	if floor := t.floorOn(s); floor > n.bound {
		n.bound = floor
		heap.Push(&t.open, n)
		return
	}
	t.ledger.Release(4*len(s.live) + nodeBytes/4)
	if s.hi[0]-s.lo[0] <= t.smallest || t.isSimple(s) {
		n.square, n.clauses = nil, fencesOf(boxSides(s.lo, s.hi))
		t.explore(n, false)
		return
	}
	xs, ys := [3]float64{s.lo[0], (s.lo[0] + s.hi[0]) / 2, s.hi[0]}, [3]float64{s.lo[1], (s.lo[1] + s.hi[1]) / 2, s.hi[1]}
	for k := range 4 {
		quarter := &node{parent: t.root, bound: n.bound, depth: n.depth + 1}
		quarter.square = &square{lo: point{xs[k%2], ys[k/2]}, hi: point{xs[k%2+1], ys[k/2+1]}}
		if t.thin(quarter, s.live) && t.take(4*len(quarter.square.live)+nodeBytes/4) {
			heap.Push(&t.open, quarter)
		}
	}
}

// isSimple reports whether few repellers matter in a square, or the constraints among them leave its middle free.
func (t *tree) isSimple(s *square) bool {
	const fewTerms, fewConstraints, someConstraints = 3, 2, 6
	terms, constraints, isFree := 0, 0, true
	middle := point{(s.lo[0] + s.hi[0]) / 2, (s.lo[1] + s.hi[1]) / 2}
	for _, i := range s.live {
		if r := &t.repellers[i]; r.ref.Constraint {
			excess, _ := r.between(middle, middle)
			constraints, isFree = constraints+1, isFree && excess <= 0
		} else {
			terms++
		}
	}
	return terms <= fewTerms && (constraints <= fewConstraints && (isFree || t.isTiny(s)) || isFree && constraints <= someConstraints)
}

func (t *tree) isTiny(s *square) bool { return s.hi[0]-s.lo[0] <= 4*t.smallest }

// thin bounds a square and keeps the repellers that matter in it. It reports whether the square is still of interest.
func (t *tree) thin(n *node, live []int32) bool {
	s := n.square
	if !t.check(t.ledger.Spend(32 * len(live))) {
		return false
	}
	n.bound = max(n.bound, t.floorOn(s))
	for _, i := range live {
		r := &t.repellers[i]
		least, _ := r.between(s.lo, s.hi)
		if least -= r.noise(); !r.ref.Constraint {
			n.bound = max(n.bound, least)
		} else if least > 0 {
			t.blamed[r.ref] = true
			return false
		}
	}
	if n.bound >= t.cutoff() {
		return false
	}
	t.ev.X[0], t.ev.X[1] = (s.lo[0]+s.hi[0])/2, (s.lo[1]+s.hi[1])/2
	for _, c := range t.others {
		if t.ev.At(c.Expr, 0) > (1+nearly)*expr.Steepness(c.Expr, 0)*(s.hi[0]-s.lo[0])/2 {
			t.blamed[c.ref] = true
			return false
		}
	}
	for _, i := range live {
		r := &t.repellers[i]
		if _, greatest := r.between(s.lo, s.hi); (r.ref.Constraint && greatest > 0) || (!r.ref.Constraint && greatest >= n.bound) {
			s.live = append(s.live, i)
		}
	}
	return true
}
