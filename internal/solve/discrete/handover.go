package discrete

import (
	"github.com/tropic-lang/tropic/internal/solve/discrete/integer"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// handOver is the [facility.General] for the model: branch and cut, whose points have a binary for each candidate.
func (r *formulation) handOver(run *search.Run, isExcluded []bool) error {
	if run.HasIncumbent() {
		run.Point = indicators(r.Candidates, run.Point)
	}
	err := integer.Search(run, r.model, isExcluded)
	r.isHandedOver = err == nil
	if run.HasIncumbent() {
		positions := []float64{}
		for _, i := range r.model.Choice.Chosen(run.Point) {
			positions = append(positions, float64(i))
		}
		run.Point = positions
	}
	return err
}
