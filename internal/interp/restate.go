package interp

import (
	"cmp"
	"errors"

	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// This file states a block a second time, in silence, where a [symbolic.Shortcut] has led nowhere.
// A block with effects is never run twice.

// state is [blockCode.stateOnce], and does it again if that left out points that the labels count.
func (b *blockCode) state(t *Thread, objective expr, setPicks func(*symbolic.Block) error) (*symbolic.Problem, error) {
	effects := t.effects
	problem, err := b.stateOnce(t, objective, setPicks)
	if err != nil || t.effects != effects || !problem.LacksLabelledPoints(t) {
		return problem, err
	}
	defer t.quietly()()
	return b.stateOnce(t, objective, func(block *symbolic.Block) error {
		block.Forgo(symbolic.DropsWeightless)
		return setPicks(block)
	})
}

// solveForOneSite states the block again for the methods that place one site. If none takes it, the refusal stands.
func (b *blockCode) solveForOneSite(t *Thread, refusal error) (*solution.Solution, error) {
	restore := t.quietly()
	problem, err := b.state(t, b.objective, func(block *symbolic.Block) error {
		block.Forgo(symbolic.OneSiteAsSeveral)
		return nil
	})
	restore()
	if err != nil {
		return nil, cmp.Or(t.Work(0), refusal)
	}
	best, err := b.solveStated(t, problem)
	if errors.Is(err, model.ErrNoMethod) {
		return nil, refusal
	}
	return best, err
}
