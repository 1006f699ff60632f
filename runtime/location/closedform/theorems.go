package closedform

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Shape names a closed form.
type Shape string

// The shapes, with the change of coordinates that turns each into bounds and differences.
const (
	Chebyshev         Shape = "chebyshev"          // Theorem 3: y = x
	ChebyshevScaled   Shape = "chebyshev-scaled"   // Theorem 5: y[i] = c[i]·x[i]
	Rectilinear       Shape = "rectilinear"        // Theorem 7: y = (x₁ + x₂, x₂ - x₁)
	RectilinearTilted Shape = "rectilinear-tilted" // Theorem 9: y = ((c - 1)(x₁ + x₂), (c + 1)(x₂ - x₁))
	Spectral          Shape = "spectral"           // the paper's references 18 and 20: y = x
)

// Source says where the closed form comes from.
func (s Shape) Source() string {
	switch s {
	case Chebyshev:
		return "Theorem 3"
	case ChebyshevScaled:
		return "Theorem 5"
	case Rectilinear:
		return "Theorem 7"
	case RectilinearTilted:
		return "Theorem 9"
	case Spectral:
		return "the greatest cycle ratio"
	}
	return ""
}

// theorems are tried in order. Each is given blank coordinates, and sets them and returns its shape, or returns no
// shape. The spectral problem goes before the rotated ones, which would take a lone x₂ - x₁ for half a rectilinear
// distance.
var theorems = []func(c *coordinates, pieces []Piece) Shape{theorems3And5, spectral, theorems7And9}

// theorems3And5 have one coordinate in each term, and constraints b + c[k]·x[k] <= c[i]·x[i].
func theorems3And5(c *coordinates, pieces []Piece) Shape {
	switch {
	case !c.findScales(pieces):
		return ""
	case c.isUnscaled():
		return Chebyshev
	}
	return ChebyshevScaled
}

// spectral has differences in its terms as well as in its constraints.
func spectral(c *coordinates, pieces []Piece) Shape {
	for _, p := range pieces {
		if p.Coefs[0] != 0 && p.Coefs[1] != 0 && !areOpposite(p.Coefs[0], p.Coefs[1]) {
			return ""
		}
	}
	for i := range c.scales {
		c.scales[i] = 1
	}
	return Spectral
}

// theorems7And9 are Theorems 3 and 5 in a plane turned by 45°, where rectilinear distance is Chebyshev distance.
func theorems7And9(c *coordinates, pieces []Piece) Shape {
	c.rotated = true
	switch {
	case len(c.scales) != 2 || slices.ContainsFunc(pieces, isTooSteep) || !c.findScales(pieces):
		return ""
	case c.isUnscaled():
		return Rectilinear
	}
	// The scales become the paper's c - 1 and c + 1, for the strip a <= c·x₁ - x₂ <= b.
	k := 2 / (c.scales[1] - c.scales[0])
	c.scales[0], c.scales[1] = k*c.scales[0], k*c.scales[1]
	return RectilinearTilted
}

// isTooSteep reports whether the rotation would lose the piece's lesser coefficient in the rounding of its greater one.
func isTooSteep(p Piece) bool {
	lesser, greater := min(math.Abs(p.Coefs[0]), math.Abs(p.Coefs[1])), max(math.Abs(p.Coefs[0]), math.Abs(p.Coefs[1]))
	return lesser != 0 && greater*rounding.Epsilon > lesser*rounding.Accuracy
}
