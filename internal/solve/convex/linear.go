package convex

import "math"

// Epsilon is the spacing of float64 values near 1.
const Epsilon = 0x1p-52

// Coef is the coefficient of the unknown coordinate Var.
type Coef struct {
	Var   int
	Value float64
}

// Linear is a linear function of the unknowns: its non-zero coefficients, ordered by coordinate. It is never changed.
type Linear []Coef

// Dot returns the function's value at x.
func (l Linear) Dot(x []float64) float64 {
	sum := 0.0
	for _, c := range l {
		sum += c.Value * x[c.Var]
	}
	return sum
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
	sum := make(Linear, 0, len(a)+len(b))
	for len(a) > 0 || len(b) > 0 {
		var c Coef
		switch {
		case len(b) == 0 || (len(a) > 0 && a[0].Var < b[0].Var):
			c, a = Coef{a[0].Var, p * a[0].Value}, a[1:]
		case len(a) == 0 || b[0].Var < a[0].Var:
			c, b = Coef{b[0].Var, q * b[0].Value}, b[1:]
		default:
			c, a, b = Coef{a[0].Var, SumOrZero(p*a[0].Value, q*b[0].Value)}, a[1:], b[1:]
		}
		if c.Value != 0 {
			sum = append(sum, c)
		}
	}
	return sum
}

// SumOrZero returns a + b, or exactly 0 when only rounding is left of it.
func SumOrZero(a, b float64) float64 {
	if sum := a + b; math.Abs(sum) > 4*Epsilon*math.Abs(a) || math.IsInf(sum, 0) {
		return sum
	}
	return 0
}
