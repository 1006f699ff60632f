package semifield

import (
	"math"
	"strconv"

	"github.com/tropic-lang/tropic/internal/base/kernel"
)

// Semifield is a choice of the operations ⊕ and ⊗. Its methods on single
// numbers do not check that their operands belong to it.
type Semifield uint8

// The four semifields, and the two bottleneck algebras, which have no inverses.
const (
	MaxPlus  Semifield = iota // zero is −∞, one is 0, the top element is +∞
	MinPlus                   // zero is +∞, one is 0, the top element is −∞
	MaxTimes                  // zero is 0, one is 1, the top element is +∞
	MinTimes                  // zero is +∞, one is 1, the top element is 0
	MaxMin                    // zero is −∞; one is +∞, and is the top element
	MinMax                    // zero is +∞; one is −∞, and is the top element
)

// String returns "maxplus", "minplus", "maxtimes", "mintimes", "maxmin" or "minmax".
func (s Semifield) String() string {
	if s > MinMax {
		return "Semifield(" + strconv.Itoa(int(s)) + ")"
	}
	return [...]string{"maxplus", "minplus", "maxtimes", "mintimes", "maxmin", "minmax"}[s]
}

// Zero returns 𝟘, the neutral element of ⊕ and the least element.
func (s Semifield) Zero() float64 { return s.op().Zero() }

// One returns 𝟙, the neutral element of ⊗.
func (s Semifield) One() float64 { return s.op().One() }

// Top returns the greatest element.
func (s Semifield) Top() float64 { return s.op().Top() }

// Add returns a ⊕ b.
func (s Semifield) Add(a, b float64) float64 {
	if s.above(b, a) {
		return b
	}
	return a
}

// Mul returns a ⊗ b. Zero absorbs even the top element.
func (s Semifield) Mul(a, b float64) float64 {
	if s.bottleneck() {
		return s.dual().Add(a, b)
	}
	product := a + b
	if s.times() {
		product = a * b
	}
	if math.IsNaN(product) {
		return s.Zero()
	}
	return product
}

// Inv returns the conjugate of a: its inverse under ⊗, or zero for the two
// elements that have none, zero and the top element. In a bottleneck algebra
// only one has an inverse.
func (s Semifield) Inv(a float64) float64 {
	switch {
	case s.bottleneck() && a == s.One():
		return a
	case s.bottleneck() || a == s.Zero() || a == s.Top():
		return s.Zero()
	case s.times():
		return 1 / a
	default:
		return 0 - a // unlike −a, never a negative zero
	}
}

// Pow returns a to the real power p. Anything to the power 0 is one, and zero
// to any other power is zero.
func (s Semifield) Pow(a, p float64) float64 {
	switch {
	case p == 0 || a == s.One():
		return s.One()
	case a == s.Zero() || a == s.Top() && p < 0:
		return s.Zero()
	case s.bottleneck() && p < 0:
		return s.Inv(a)
	case s.bottleneck():
		return a
	case s.times():
		return math.Pow(a, p)
	default:
		return a * p
	}
}

// op relies on the two types listing the semifields in the same order.
func (s Semifield) op() kernel.Op { return kernel.Op(s) }

func (s Semifield) above(a, b float64) bool { return s.op().Above(a, b) }

func (s Semifield) times() bool { return s == MaxTimes || s == MinTimes }

func (s Semifield) bottleneck() bool { return s == MaxMin || s == MinMax }

func (s Semifield) dual() Semifield { return Semifield(s.op().Dual()) }
