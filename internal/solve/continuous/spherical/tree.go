package spherical

import (
	"maps"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// gapTolerance is the relative gap at which the search counts as a proof.
const gapTolerance = rounding.Accuracy / 10

// tree is one search: a descent, and then branch and bound over cells unless convexity makes that needless.
type tree struct {
	*problem
	run    *search.Run
	ledger *budget.Ledger
	ev     *expr.Evaluator

	open *search.Tree[*cell]
	// visited counts the cells that have been taken.
	visited int
	// incumbent is the run's incumbent, with what else is known of it.
	incumbent *iterate
	// isConvex says that convexity proved the first descent's result for the whole Earth.
	isConvex bool
	// conflict holds the caps that ruled out a cell, or the whole Earth.
	conflict map[model.Ref]bool
	// impossible is a cap that asks for inf <= a finite number, if there is one.
	impossible *model.Ref

	functions []function
	// singles has an entry for each function, which is compact enough to stay in the cache. Its weight is 0 unless the
	// function is a term with one distance.
	singles []single
	// values and spare are scratch space, with room for every function.
	values []float64
	spare  []int32
}

func newTree(p *problem, run *search.Run) *tree {
	t := &tree{
		problem:  p,
		run:      run,
		ledger:   budget.NewLedger(run),
		ev:       expr.NewEvaluator(run, 2),
		conflict: map[model.Ref]bool{},
	}
	t.open = search.NewTree(run, t.ledger, func(c *cell) bool { return c.bound >= t.cutoff() })
	return t
}

// cutoff returns the bound from which a cell cannot hold a better place.
func (t *tree) cutoff() float64 {
	if t.incumbent == nil {
		return math.Inf(1)
	}
	return t.incumbent.value - gapTolerance*math.Abs(t.incumbent.value) - t.incumbent.noise
}

// accept makes a feasible place the incumbent. Unlike [search.Run.Offer] it takes one that is worse by rounding,
// since a descent's result has prices.
func (t *tree) accept(found *iterate) {
	t.incumbent = found
	t.run.Point, t.run.Value = t.coordinates(found.place), found.value
}

// offer keeps a place that is feasible and the best so far, if the search may have to stop before its descent ends.
func (t *tree) offer(at place) {
	if !t.run.IsLimited() {
		return
	}
	copy(t.ev.X, t.coordinates(at))
	if excess, _, _ := t.ev.Greatest(t.caps); excess > 0 {
		return
	}
	value, part, entry := t.ev.Greatest(t.Terms)
	if math.IsInf(value, 0) || value >= t.cutoff() {
		return
	}
	noise := 4 * rounding.Allowance * t.ev.Tangent(t.Terms[part], entry).Size
	if t.ev.Err == nil {
		t.accept(&iterate{place: at, feasible: true, value: value, noise: noise})
	}
}

func (t *tree) search() error {
	first, err := t.descend(nil)
	if err != nil {
		return err
	}
	if first != nil && first.feasible {
		t.accept(first)
	}
	t.isConvex = first != nil && first.provedRadius > math.Pi
	if !t.isConvex {
		return t.searchCells()
	}
	if !first.feasible {
		for _, price := range first.binding {
			t.conflict[price.Ref] = true
		}
	}
	return nil
}

func (t *tree) searchCells() error {
	for part, e := range t.caps {
		if worst, _, entry := t.ev.Greatest([]*expr.Expr{e}); math.IsInf(worst, 1) {
			t.impossible = &model.Ref{Constraint: true, Part: part, Entry: entry}
			return t.ev.Err
		}
	}
	all, err := t.compile()
	if err != nil {
		return err
	}
	root := &cell{from: t.box.corner(low), to: t.box.corner(high), bound: math.Inf(-1), relevant: all}
	if err := t.open.Push(root); err != nil {
		return err
	}
	return t.run.Polish(t.open.Explore(t.branch), func() error {
		if t.incumbent.binding != nil || math.IsInf(t.incumbent.value, -1) {
			return nil
		}
		return t.polish(t.incumbent.place)
	})
}

// compile turns the terms and caps into functions, and returns the positions of them all.
func (t *tree) compile() (all []int32, err error) {
	for ref, e := range t.Parts {
		if ref.Constraint && !e.Uses(expr.GreatCircle) {
			continue
		}
		if err := t.ledger.Take(functionBytes*e.Len + 2*int(e.Bytes())); err != nil {
			return nil, err
		}
		t.functions = slices.Grow(t.functions, e.Len)
		for j := range e.Len {
			f := function{ref: ref.Plus(j)}
			if err := f.add(t.ledger, e, j, 1); err != nil {
				return nil, err
			}
			if err := f.cancelOpposites(t.ledger); err != nil {
				return nil, err
			}
			if !math.IsInf(f.constant, -1) {
				all = append(all, int32(len(t.functions)))
				t.functions = append(t.functions, f)
			}
		}
	}
	t.values = make([]float64, len(all))
	t.spare = make([]int32, len(all))
	t.singles = make([]single, len(all))
	for i, f := range t.functions {
		if !f.ref.Constraint && len(f.angles) == 1 && f.maxima == nil {
			t.singles[i] = single{f.angles[0], f.constant}
		}
	}
	return all, nil
}

// branch splits a cell, and opens the parts that may hold a better place.
func (t *tree) branch(c *cell) error {
	t.visited++
	// Where the feasible set is thin no centre is in it, so now and then a descent looks for a place.
	isPowerOfTwo := t.visited&(t.visited-1) == 0
	if t.incumbent == nil && t.visited >= 32 && isPowerOfTwo {
		if err := t.polish(c.centre()); err != nil {
			return err
		}
	}
	for _, part := range c.split() {
		if err := t.consider(part); err != nil {
			return err
		}
	}
	return nil
}

// polish descends from a place, and keeps what it finds if that is no worse than the incumbent.
func (t *tree) polish(from place) error {
	found, err := t.descend(&from)
	if found == nil || !found.feasible {
		return err
	}
	if t.incumbent == nil || found.value <= t.incumbent.value+t.incumbent.noise+found.noise {
		t.accept(found)
	}
	return err
}

// conflictingRefs returns constraints that cannot hold together, after a search that found no place.
func (t *tree) conflictingRefs() []model.Ref {
	refs := slices.SortedFunc(maps.Keys(t.conflict), model.Ref.Compare)
	if t.isConvex {
		return refs
	}
	// The cells covered only the box.
	for _, side := range slices.Concat(t.box[0][:], t.box[1][:]) {
		if side.rate != 0 {
			refs = append(refs, side.ref)
		}
	}
	return refs
}
