package integer

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// isBottleneck reports whether a model makes the greatest of many terms least, over binary unknowns alone.
func isBottleneck(m *model.Model) bool {
	for i := range m.Dim {
		if m.Domain(i) != model.Binary {
			return false
		}
	}
	return expr.Count(m.Terms) > 1 && (m.Choice != nil || m.Definitions != nil)
}

// anyLevel is a level that every finite term is below.
const anyLevel = math.MaxFloat64 / 4

// capped returns the terms as the constraints that they are at most a level.
func capped(terms []*expr.Expr, level float64) (caps []*expr.Expr) {
	for _, e := range terms {
		caps = append(caps, expr.Shifted(e, expr.Constant(-level), e.Len))
	}
	return caps
}

// searchLevels bisects on the objective. Its relaxation is weak, since a fraction of a near site hides a far one, but
// whether a level can be reached is a covering problem, whose relaxation is strong.
func searchLevels(run *search.Run, m *model.Model) error {
	ev := expr.NewEvaluator(run, m.Dim)
	// stride is how far below the incumbent to look while there is no bound, and resolution the least that counts.
	level, stride, resolution, failures := anyLevel, 0.0, 0.0, 0
	for {
		result, err := search.Do(run, search.Limits{}, func(trial *search.Run) error {
			_, err := searchOn(trial, feasibility(m, slices.Concat(m.Constraints, capped(m.Terms, level))))
			return err
		})
		if err != nil {
			return err
		}
		if result.HasIncumbent() {
			copy(ev.X, result.Point)
			value, _, _ := ev.Greatest(m.Terms)
			if ev.Err != nil {
				return ev.Err
			}
			if !run.Offer(result.Point, value) {
				// The rounding of the terms is coarser than that.
				resolution *= 16
			}
			stride, failures = max(2*stride, math.Abs(value)/4), 0
		} else {
			run.Bound = level
			failures++
		}
		resolution = max(resolution/2, rounding.Accuracy/100*math.Abs(run.Value), 1e-300)
		highest := run.Value - resolution
		switch {
		case !run.HasIncumbent(), highest <= run.Bound, math.IsInf(run.Value, -1):
			return nil
		case failures >= 2 || stride == 0:
			level = highest
		default:
			level = min(max(run.Value-stride, run.Bound/2+run.Value/2), highest)
		}
	}
}
