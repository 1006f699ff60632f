package model

import "github.com/tropic-lang/tropic/internal/solve/expr"

// Choice says that a model's unknown is a set of candidates. A point is then their positions, from 0 and ascending.
type Choice struct {
	Candidates int
	// Sites is how many are chosen, or 0 for any number.
	Sites int
}

// HasSites reports whether the model chooses candidates, or measures from the nearest of several sites.
func (m *Model) HasSites() bool { return m.Choice != nil || m.Uses(expr.Sited) }
