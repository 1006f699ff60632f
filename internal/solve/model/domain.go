package model

import "math"

// Domain is the set of values that one coordinate may take.
type Domain uint8

// The domains.
const (
	Real Domain = iota
	Integer
	Binary
)

// Bounds returns the least and the greatest value in the domain.
func (d Domain) Bounds() (lower, upper float64) {
	if d == Binary {
		return 0, 1
	}
	return math.Inf(-1), math.Inf(1)
}

// Allows reports whether v is in the domain.
func (d Domain) Allows(v float64) bool {
	lower, upper := d.Bounds()
	return lower <= v && v <= upper && (d == Real || v == math.Floor(v))
}

// HasWholeUnknowns reports whether any coordinate must be a whole number, apart from the candidates'.
func (m *Model) HasWholeUnknowns() bool { return m.Domains != nil }

// Domain returns the domain of coordinate i.
func (m *Model) Domain(i int) Domain {
	if m.Choice != nil && m.Choice.Has(i) {
		return Binary
	}
	if i < len(m.Domains) {
		return m.Domains[i]
	}
	return Real
}
