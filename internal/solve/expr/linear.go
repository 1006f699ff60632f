package expr

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/rounding"
)

// Coef is the coefficient of the unknown coordinate Var.
type Coef struct {
	Var   int
	Value float64
}

// Linear is a linear function of the unknowns: its non-zero coefficients, ordered by coordinate. It is never changed.
type Linear []Coef

// Axis returns the function coef·x[i].
func Axis(i int, coef float64) Linear { return Linear{{i, coef}} }

// Times returns k·l.
func (l Linear) Times(k float64) Linear { return Combine(k, l, 0, nil) }

// Dot returns the function's value at x.
func (l Linear) Dot(x []float64) float64 {
	sum := 0.0
	for _, c := range l {
		sum += c.Value * x[c.Var]
	}
	return sum
}

// Exact is [Linear.Dot] with a single rounding, so that large products that cancel do not swallow small ones.
func (l Linear) Exact(x []float64) float64 {
	if len(l) < 2 {
		return l.Dot(x)
	}
	var sum rounding.Sum
	for _, c := range l {
		sum.AddProduct(c.Value, x[c.Var])
	}
	return sum.Value()
}

// Magnitude returns the sum of the sizes of the products in [Linear.Dot], which bounds its rounding.
func (l Linear) Magnitude(x []float64) float64 {
	sum := 0.0
	for _, c := range l {
		sum += math.Abs(c.Value * x[c.Var])
	}
	return sum
}

// Norm returns the sum of the coefficients' sizes.
func (l Linear) Norm() float64 {
	sum := 0.0
	for _, c := range l {
		sum += math.Abs(c.Value)
	}
	return sum
}

// Combine returns p·a + q·b. Coefficients that cancel up to rounding are dropped.
func Combine(p float64, a Linear, q float64, b Linear) Linear {
	if p == 1 && len(b) == 0 {
		return a
	}
	return appendCombined(make(Linear, 0, len(a)+len(b)), p, a, q, b)
}

func appendCombined(sum Linear, p float64, a Linear, q float64, b Linear) Linear {
	for len(a) > 0 || len(b) > 0 {
		var c Coef
		switch {
		case len(b) == 0 || (len(a) > 0 && a[0].Var < b[0].Var):
			c, a = Coef{a[0].Var, p * a[0].Value}, a[1:]
		case len(a) == 0 || b[0].Var < a[0].Var:
			c, b = Coef{b[0].Var, q * b[0].Value}, b[1:]
		default:
			c, a, b = Coef{a[0].Var, rounding.SumOrZero(p*a[0].Value, q*b[0].Value)}, a[1:], b[1:]
		}
		if c.Value != 0 {
			sum = append(sum, c)
		}
	}
	return sum
}
