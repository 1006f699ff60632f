package solve

import (
	"cmp"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/discrete/integer"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// handover is a model that goes to its [model.Program]. Only the program's bound is taken on trust.
type handover struct{ *model.Model }

// recognizeHandover is the only method for a model that names a program and is no plain linear program.
func recognizeHandover(_ budget.Meter, m *model.Model) (model.Solver, error) {
	if !integer.Takes(m) && (m.IsCurved() || !m.HasConvexParts()) {
		return nil, fault.New("%s takes only blocks that are linear but for abs, max, whole unknowns and candidates",
			m.Program.Name()).
			Try("leave solver out; or write alternatives with unknowns in binary, and distances with rectilinear")
	}
	return handover{m}, nil
}

// Solve implements [model.Solver].
func (h handover) Solve(meter budget.Meter) (*model.Answer, error) {
	answer, err := h.askListed(meter)
	if err != nil || answer.Point != nil || answer.Status == model.Unknown {
		return answer, err
	}
	// A conflict or a ray is more than the program gives, and it is sometimes wrong to say that there is no point.
	const secondsToConfirm = 2
	own := *h.Model
	own.Program = nil
	if answer.Status == model.Infeasible {
		own.Seconds = min(cmp.Or(own.Seconds, secondsToConfirm), secondsToConfirm)
	}
	found, err := dispatch(methods, meter, &own)
	if err != nil {
		return nil, err
	}
	if found.Status == model.Unknown && answer.Status == model.Infeasible {
		return answer, h.findConflict(meter, answer)
	}
	found.How += ", after " + h.Program.Name() + " found no optimum"
	return found, nil
}

// askListed is [handover.ask] for a model that may have a choice or definitions.
func (h handover) askListed(meter budget.Meter) (*model.Answer, error) {
	listing, err := integer.Plain(meter, h.Model)
	if err != nil {
		return nil, err
	}
	listing.Program = h.Program
	answer, err := handover{listing.Model}.ask(meter)
	if err != nil || !answer.Status.HasValue() {
		return answer, err
	}
	if listing.Dim > h.Dim {
		// The listing's own coordinates need not be as low as they can be.
		ev := expr.NewEvaluator(meter, h.Dim)
		copy(ev.X, answer.Point)
		answer.Point, answer.Leeway.Point = ev.X, nil
		answer.Value, _, _ = ev.Greatest(h.Terms)
		if answer.Status == model.Optimal || answer.Bound > answer.Value {
			answer.Bound = answer.Value
		}
		err = ev.Err
	}
	if err != nil || !listing.LacksEmpty {
		return answer, err
	}
	empty := *h.Model
	empty.Program, empty.Constraints = nil, append(slices.Clip(h.Constraints), h.Choice.Count())
	found, err := dispatch(methods, meter, &empty)
	switch {
	case err != nil || found.Status == model.Unbounded:
		return found, err
	case found.Status.HasValue() && found.Value < answer.Value:
		answer.Point, answer.Value, answer.Noise = found.Point, found.Value, found.Noise
	}
	if found.Status != model.Infeasible {
		answer.Bound = min(answer.Bound, found.Bound)
	}
	if answer.Bound < answer.Value {
		answer.Status = model.Feasible
	}
	return answer, nil
}

// ask runs the program, and makes its point exact. An infeasible or unbounded answer has nothing but its status.
func (h handover) ask(meter budget.Meter) (*model.Answer, error) {
	name := h.Program.Name()
	scaled, factor := h.inLargerUnits()
	claim, err := h.Program.Run(meter, scaled)
	if err != nil {
		return nil, err
	}
	answer := &model.Answer{Status: claim.Status}
	if claim.Status == model.Feasible {
		if answer, err = h.Complete(meter, claim.Point, solveConvex); err != nil {
			return nil, err
		}
		if answer.Status == model.Infeasible {
			return nil, fault.New("the point from %s fails the constraints once it is exactly whole", name).
				Try("make any very large coefficient, such as a big M, no larger than it must be; or leave solver out")
		}
	}
	answer.Method, answer.How, answer.Bound = "integer", "by the program "+name, claim.Bound/factor
	answer.Trusted, answer.Argument = name, "The program "+name+" says that no point is better, which was not checked."
	if answer.Status != model.Optimal {
		return answer, nil
	}
	// The programs let a row fail by about this much.
	const rowTolerance = 1e-6
	tolerance := answer.Noise + rounding.Accuracy/10*math.Abs(answer.Value) + rowTolerance/factor
	switch gap := answer.Value - answer.Bound; {
	case gap > tolerance && h.Seconds == 0 && h.Gap == 0:
		answer.Status = model.Feasible
		answer.How += ", which reached its bound only by taking nearly whole numbers for whole"
	case gap > tolerance:
		answer.Status = model.Feasible
	case gap < -tolerance:
		// The point itself refutes the bound.
		answer.Status, answer.Bound = model.Feasible, math.Inf(-1)
	default:
		answer.Bound = answer.Value
	}
	return answer, nil
}

// inLargerUnits returns the model with no slope under 1, and the factor by which its objective grew.
// The programs' tolerances are absolute, so they would take a row of tiny numbers to hold anywhere.
func (h handover) inLargerUnits() (scaled *model.Model, factor float64) {
	const mostDoublings = 64
	factorFor := func(slope float64) float64 {
		if slope == 0 {
			return 1
		}
		_, exponent := math.Frexp(slope)
		return math.Ldexp(1, min(max(1-exponent, 0), mostDoublings)) // a power of two changes no digit
	}
	scaled = &model.Model{Dim: h.Dim, Domains: h.Domains, Seconds: h.Seconds, Gap: h.Gap}
	steepest := 0.0
	for _, e := range h.Terms {
		for j := range e.Len {
			steepest = max(steepest, expr.Steepness(e, j))
		}
	}
	factor = factorFor(steepest)
	for _, e := range h.Terms {
		scaled.Terms = append(scaled.Terms, expr.Scaled(e, expr.Constant(factor), e.Len))
	}
	for _, e := range slices.Concat(h.Constraints, h.Definitions) {
		factors := make([]float64, e.Len)
		for j := range factors {
			factors[j] = factorFor(expr.Steepness(e, j))
		}
		scaled.Constraints = append(scaled.Constraints, expr.Scaled(e, expr.Values(factors), e.Len))
	}
	return scaled, factor
}

// findConflict has the program narrow the constraints to a conflict, as far as the time allows, and measure it.
func (h handover) findConflict(meter budget.Meter, answer *model.Answer) error {
	for part, e := range h.Constraints {
		for j := range e.Len {
			answer.Conflict = append(answer.Conflict, model.Ref{Constraint: true, Part: part, Entry: j})
		}
	}
	entries := (&Solution{Model: h.Model}).entries
	if h.Choice != nil {
		// The program's word may rest on a point that the objective cannot reach, which no conflict would then show.
		claim, err := handover{h.withConstraintsAlone()}.askListed(meter)
		if err != nil || claim.Status != model.Infeasible {
			answer.Status, answer.Conflict = model.Unknown, nil
			return err
		}
	}
	_, err := search.Do(meter, search.Limits{Seconds: h.Seconds}, func(run *search.Run) (err error) {
		conflicts := func(rest []model.Ref) (bool, error) {
			others := model.Feasibility(h.Dim, entries(rest))
			others.Domains, others.Choice, others.Definitions = h.Domains, h.Choice, h.Definitions
			listing, err := integer.Plain(run, others)
			if err != nil {
				return false, err
			}
			scaled, _ := handover{listing.Model}.inLargerUnits()
			claim, err := h.Program.Run(run, scaled)
			return err == nil && claim.Status == model.Infeasible, err
		}
		answer.Conflict, err = search.Irreducible(answer.Conflict, len(answer.Conflict)/2, conflicts)
		return err
	})
	if err != nil {
		return err
	}
	loosened := &model.Model{
		Dim: h.Dim, Domains: h.Domains, Terms: entries(answer.Conflict), Seconds: h.Seconds, Program: h.Program,
		Choice: h.Choice, Definitions: h.Definitions,
	}
	worst, err := handover{loosened}.askListed(meter)
	if err == nil && worst.Point == nil && (h.Choice != nil || h.Definitions != nil) {
		answer.Shortfall = math.Inf(1)
		return nil
	}
	if err == nil && worst.Point == nil {
		// Any point shows an amount that is enough.
		worst, err = loosened.Complete(meter, make([]float64, h.Dim), solveConvex)
	}
	if err != nil {
		return err
	}
	answer.Shortfall = worst.Value
	return model.StalledUnless(worst.Status.HasValue() && worst.Value > 0)
}

func (h handover) withConstraintsAlone() *model.Model {
	alone := *h.Model
	alone.Terms = model.Feasibility(h.Dim, nil).Terms
	return &alone
}
