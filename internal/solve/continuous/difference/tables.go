package difference

import (
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/optima"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// table is a batch with a difference for each entry of a large matrix, of which few matter. The closed form is solved
// with some of them, and then again with those that its point, its least optimum or its greatest one violates. Once
// these three satisfy every difference, they are the whole model's.
type table struct {
	expr.Links
	ref model.Ref
	// listed marks the differences that are among the pieces, by From and then by entry.
	listed []bool
}

// addTable lists the greatest constant of each row and each column, which is likely to matter.
func (s *solver) addTable(links expr.Links, ref model.Ref) error {
	t := table{Links: links, ref: ref}
	if err := s.meter.Reserve(float64(len(t.From)) * float64(len(t.To))); err != nil {
		return err
	}
	t.listed = make([]bool, len(t.From)*len(t.To))
	s.tables = append(s.tables, t)
	// The diagonal goes first. Its unknowns cancel, so alone it would not show the shape.
	for j := range min(len(t.From), len(t.To)) {
		if err := s.list(&t, j, j); err != nil {
			return err
		}
	}
	return s.listAbove(&t, make([]float64, s.dim), 0, math.Inf(-1))
}

// solveWithTables returns the answer once the differences left out cannot change it. If they take too many rounds, or
// the answer is of a kind that a part of them cannot show, it lists them all.
func (s *solver) solveWithTables() (*model.Answer, error) {
	const mostRounds = 40
	for range mostRounds {
		answer, err := s.solveListed()
		if errors.Is(err, model.ErrInfinite) || (err == nil && answer.Status == model.Unbounded) {
			break
		} else if err != nil {
			return nil, err
		}
		listed := len(s.pieces)
		if answer.Status == model.Optimal {
			err = s.listViolated(&answer.Detail.(*detail).optima, answer.Value)
		}
		if err != nil {
			return nil, err
		}
		if len(s.pieces) == listed {
			return answer, nil
		}
		if err := s.problem.Reset(s.dim, s.pieces); err != nil {
			return nil, err
		}
	}
	whole, err := listedWhole(s.meter, s.model)
	if err != nil {
		return nil, err
	}
	return whole.solveListed()
}

// listedWhole returns a solver for the model with every difference of its tables listed.
func listedWhole(meter budget.Meter, m *model.Model) (*solver, error) {
	s := &solver{meter: meter, model: m, dim: m.Dim, listsAll: true}
	return s, s.recognize(m)
}

func (s *solver) listViolated(set *optima.Set, theta float64) error {
	for _, x := range [][]float64{set.Point, set.Lower, set.Upper} {
		if !slices.ContainsFunc(x, func(v float64) bool { return !math.IsInf(v, 0) }) {
			continue
		}
		for i := range s.tables {
			t, level := &s.tables[i], theta
			if t.ref.Constraint {
				level = 0
			}
			if err := s.listAbove(t, x, level, -t.tolerance(x, level)); err != nil {
				return err
			}
		}
	}
	return nil
}

// tolerance is far more than the rounding in a difference that is near the level at x.
func (t *table) tolerance(x []float64, level float64) float64 {
	size := math.Abs(level) + t.Cancelled
	for j, to := range t.To {
		if own := math.Abs(to.Shift.At(0)) + math.Abs(t.Shift.At(j)); own < math.Inf(1) {
			size = max(size, own)
		}
	}
	for _, v := range x {
		if !math.IsInf(v, 0) {
			size = max(size, math.Abs(slopeAt(t.To[0], 1)*v))
		}
	}
	return 1e-13 * size
}

// slopeAt returns what an expression on an axis adds to its constant where its unknown is v.
func slopeAt(e *expr.Expr, v float64) float64 { return e.Scale.At(0) * e.Dir[0].Value * v }

// listAbove lists, of the differences whose excess over the level at x is above the floor, the greatest in each row and
// each column. It also lists all within a finite floor of 0, so that the closed form sees what rounding may hide.
// Where both unknowns are infinite the excess is NaN, which is above nothing.
func (s *solver) listAbove(t *table, x []float64, level, floor float64) error {
	n, band := len(t.To), -floor
	if math.IsInf(floor, -1) {
		band = floor
	}
	ends, buffer := make([]float64, n), make([]float64, n)
	for j, to := range t.To {
		ends[j] = slopeAt(to, x[to.Dir[0].Var]) + to.Shift.At(0) + (t.Shift.At(j) - level)
	}
	var chosen [][2]int
	columns := slices.Repeat([]tightestEntry{{bound: floor, entry: -1}}, n)
	for k, from := range t.From {
		if err := s.meter.Work(2 * n); err != nil {
			return err
		}
		start, row := slopeAt(from, x[from.Dir[0].Var]), tightestEntry{bound: floor, entry: -1}
		for j, constant := range from.Shift.Block(0, buffer) {
			switch excess := start + constant + ends[j]; {
			case !(excess >= floor) || t.listed[k*n+j]:
			case excess <= band && !math.IsInf(excess, -1):
				chosen = append(chosen, [2]int{k, j})
			default:
				row.offer(excess, j)
				columns[j].offer(excess, k)
			}
		}
		chosen = append(chosen, [2]int{k, row.entry})
	}
	for j, column := range columns {
		chosen = append(chosen, [2]int{column.entry, j})
	}
	for _, at := range chosen {
		if err := s.list(t, at[0], at[1]); err != nil {
			return err
		}
	}
	return nil
}

// list adds the difference that From[k] gives entry j to the pieces, if there is one and it is new.
func (s *solver) list(t *table, k, j int) error {
	at := k*len(t.To) + j
	if k < 0 || j < 0 || t.listed[at] {
		return nil
	}
	t.listed[at] = true
	return s.expand(t.Link(k, j), t.ref.Plus(j))
}
