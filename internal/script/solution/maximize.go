package solution

import (
	"errors"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// The model of a maximize block minimizes the negative. This file turns what is said about it back.

// ShownValue converts a value of the model's objective to the script's terms.
func (s *Solution) ShownValue(v float64) float64 { return s.Shown(s.Problem.Signed(v)) }

// Extreme returns "minimum" or "maximum".
func (s *Solution) Extreme() string { return s.Problem.Word("minimum", "maximum") }

// WithoutLimit says what an unbounded objective does.
func (s *Solution) WithoutLimit() string {
	return "the objective " + s.Problem.Word("falls", "rises") + " without limit"
}

// shownPrice returns a price in the objective's sign. A term's stays, since the term is negated along with the value.
func (s *Solution) shownPrice(price model.Price) float64 {
	if price.Constraint {
		return s.Problem.Signed(price.Value)
	}
	return price.Value
}

// signedNumber writes a value of the model's objective with the script's sign.
func (s *Solution) signedNumber(v float64) string { return value.FormatNumber(s.Problem.Signed(v)) }

// withSignedHint is [withHint] for an error that may speak of the objective.
func withSignedHint(problem *symbolic.Problem, err error) error {
	if interrupted := errInterrupted(err, problem); interrupted != nil {
		return interrupted
	}
	switch {
	case problem.Maximizes && errors.Is(err, model.ErrInfinite):
		return fault.New("the objective is -inf at every point").
			Try("look for -inf among the addends; inf is what leaves a term out of a min")
	case problem.Maximizes && errors.Is(err, model.ErrNotAttained):
		return fault.New("the objective keeps rising ever farther out, so no point is the best").
			Try("add a bound on the unknowns")
	}
	return withHint(err)
}
