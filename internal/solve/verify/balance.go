package verify

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/rounding"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// Verdict is how far a claim was confirmed. The verdict on several claims is the least of theirs.
type Verdict uint8

// The verdicts.
const (
	// Wrong means that rounding cannot explain the difference.
	Wrong Verdict = iota
	// Rough means that the claim holds up to rounding, but that the rounding is large enough to hide something.
	Rough
	Sure
)

// allowance times a sum's size is the error that a whole method may leave in it.
const allowance = 64 * rounding.Allowance

// Balance is an error-free sum that should be 0, or not above 0.
type Balance struct {
	rounding.Sum
	// least is the smallest summand that is not 0.
	least float64
}

// AddProduct adds a·b.
func (b *Balance) AddProduct(p, q float64) {
	b.Sum.AddProduct(p, q)
	b.note(math.Abs(p * q))
}

// note takes in the size of a summand.
func (b *Balance) note(size float64) {
	if size != 0 && (b.least == 0 || size < b.least) {
		b.least = size
	}
}

// At returns the value of an affine function at x.
func At(f expr.Tangent, x []float64) Balance {
	var b Balance
	b.AddProduct(f.Const, 1)
	b.Size = max(b.Size, f.Size)
	b.note(f.Least)
	for _, c := range f.Dir {
		b.AddProduct(c.Value, x[c.Var])
	}
	return b
}

// NotPositive judges whether the sum is at most 0.
func (b *Balance) NotPositive() Verdict { return b.judge(b.Value()) }

// Zero judges whether the sum is 0.
func (b *Balance) Zero() Verdict { return b.judge(math.Abs(b.Value())) }

// Negative judges whether the sum is below 0.
func (b *Balance) Negative() Verdict {
	if b.Value() < -4*rounding.Allowance*b.Size {
		return Sure
	}
	return min(b.NotPositive(), Rough)
}

// judge accepts an excess that is rounding, unless the rounding is large enough to have swallowed the smallest summand.
func (b *Balance) judge(excess float64) Verdict {
	switch noise := rounding.Allowance * b.Size; {
	case excess <= -noise:
		return Sure
	case !(excess <= allowance*b.Size):
		return Wrong
	case b.hides(max(excess, noise)), excess > rounding.WholeUnit:
		return Rough
	}
	return Sure
}

// hides reports whether an error of this size could have swallowed the smallest summand.
func (b *Balance) hides(err float64) bool {
	const negligible = 1e-3
	return b.least > 0 && err > negligible*b.least
}

// Combination is a weighted sum of linear functions, coefficient by coefficient.
type Combination []Balance

// Add adds weight times the function.
func (c Combination) Add(weight float64, dir expr.Linear) {
	for _, coef := range dir {
		c[coef.Var].AddProduct(weight, coef.Value)
	}
}

// Cancels judges whether every coefficient is 0.
func (c Combination) Cancels() Verdict {
	verdict := Sure
	for i := range c {
		verdict = min(verdict, c[i].Zero())
	}
	return verdict
}
