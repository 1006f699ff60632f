package integer

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Listing is a model with no choice and no definitions, for a solver that cannot generate rows. Its first coordinates
// are those of the model that it stands for.
type Listing struct {
	*model.Model
	// Sources holds the original part behind each of the first constraints. The rest define coordinates, or say which
	// candidates meet a cap.
	Sources []int
	// LacksEmpty says that the empty choice is left out, because a max of the chosen values is -inf there.
	LacksEmpty bool
}

// Plain returns the listing of a piecewise-linear model.
func Plain(meter budget.Meter, m *model.Model) (*Listing, error) {
	own := *m
	listing := &Listing{Model: &own}
	if m.Choice == nil && !m.Uses(expr.Sited) {
		for part := range m.Constraints {
			listing.Sources = append(listing.Sources, part)
		}
	} else {
		own.Choice = cmp.Or(m.Choice, &model.Choice{})
		r, err := rewrite(budget.NewLedger(meter), &own, nil, false)
		if err != nil {
			return nil, err
		}
		listing = &Listing{r.plain, r.sources, r.needsSome}
	}
	listing.Constraints, listing.Definitions = slices.Concat(listing.Constraints, listing.Definitions), nil
	return listing, nil
}

// Takes reports whether the model has whole unknowns or candidates, and a listing.
func Takes(m *model.Model) bool {
	solver, _ := Recognize(nil, m)
	return solver != nil
}
