package interp

import (
	"cmp"
	"errors"
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// runOn runs the block with a plain value for each of its unknowns, in their order. It is valid while the block is
// being solved. Values that a constraint rules out raise no error, in the objective or in a later constraint.
func (b *blockCode) runOn(t *Thread, values []value.Value) (*solution.Trial, error) {
	t.blocks++
	defer func() { t.blocks-- }()
	block := b.open(t)
	block.ReadAsNumbers()
	for i, v := range values {
		value.Share(v)
		t.stack[t.base+b.unknowns[i].slot] = v
	}
	problem, hasValue, err := b.finishLeniently(t, block, b.objective)
	if err != nil {
		return nil, err
	}
	trial, err := solution.Try(t, problem)
	if !hasValue {
		trial.Value = math.NaN()
	}
	return trial, err
}

// finishLeniently runs the objective and the constraints of a block, some of whose unknowns have plain values. If a
// constraint rules those out, a mistake elsewhere is no error, and the objective may then have no value.
func (b *blockCode) finishLeniently(
	t *Thread, block *symbolic.Block, objective expr,
) (problem *symbolic.Problem, hasValue bool, err error) {
	objectiveErr := t.recovering(func() error { return b.setObjective(t, block, objective) })
	if objectiveErr != nil {
		if err := block.SetObjective(value.Number(1), b.origin); err != nil {
			return nil, false, err
		}
	}
	mistake := cmp.Or(objectiveErr, t.recovering(func() error { return b.constrain(t) }))
	if err = cmp.Or(t.ctx.Err(), t.Work(0)); err == nil {
		problem, err = block.Finish(t)
	}
	if err != nil || mistake != nil && !problem.IsRuledOut(t) {
		return nil, false, cmp.Or(mistake, err)
	}
	return problem, objectiveErr == nil, nil
}

// recovering runs f, and leaves the thread fit to go on even if f fails in the middle of a call.
func (t *Thread) recovering(f func() error) error {
	height, calls, nesting := len(t.stack), t.calls, t.nesting
	err := f()
	t.popTo(height)
	t.calls, t.nesting = calls, nesting
	return err
}

// confirm runs the block on its answer, so that whatever the model has missed comes to light.
func (b *blockCode) confirm(t *Thread, best *solution.Solution) error {
	if !best.Status.HasValue() || needsTooManyDistances(best.Problem, best.Point) {
		return nil
	}
	defer t.quietly()()
	defer t.popTo(len(t.stack))
	t.push(value.Of(best))
	byName, values := best.Values(), make([]value.Value, len(b.unknowns))
	for i := range b.unknowns {
		values[i] = byName[b.unknowns[i].name]
	}
	switch trial, err := b.runOn(t, values); {
	case errors.Is(err, fault.ErrMemory), errors.Is(err, ops.ErrUndefined):
		// A model needs no matrix of distances, and in it -inf absorbs inf. Plain numbers can then say nothing.
		return nil
	case err != nil:
		return err
	default:
		return best.Confirm(t, trial)
	}
}

// needsTooManyDistances reports whether plain numbers would need a matrix of distances from the sites that could cost
// far more than the search did.
func needsTooManyDistances(p *symbolic.Problem, x []float64) bool {
	const mostDistances = 1 << 24
	if p.Choice == nil {
		return false
	}
	sites := len(p.Choice.Chosen(x))
	for _, reach := range p.Reaches() {
		if reach.Matrix == nil && float64(sites)*float64(reach.Count) > mostDistances {
			return true
		}
	}
	return false
}

// IsChoosing implements [ops.Chooser].
func (t *Thread) IsChoosing() bool { return t.choosing }
