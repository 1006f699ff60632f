package rounding

import "math"

// Sum is a compensated sum, so that a million summands round like two. In it -inf absorbs inf.
type Sum struct {
	sum, lost float64
	// Size is the sum of the finite summands' magnitudes.
	Size float64
}

// Add adds v.
func (s *Sum) Add(v float64) {
	sum := s.sum + v
	if sum-sum != 0 {
		s.sum = sum
		if math.IsNaN(sum) {
			s.sum = math.Inf(-1)
		}
		return
	}
	kept := sum - s.sum
	s.lost += (s.sum - (sum - kept)) + (v - kept)
	s.sum = sum
	s.Size += math.Abs(v)
}

// Value returns the sum.
func (s *Sum) Value() float64 { return s.sum + s.lost }

// ValueOrZero is exactly 0 when the summands cancel up to their own rounding.
func (s *Sum) ValueOrZero() float64 { return OrZero(s.Value(), 2*Epsilon*s.Size) }

// AddProduct adds a·b with the error of its rounding.
func (s *Sum) AddProduct(a, b float64) {
	product := float64(a * b)
	s.Add(product)
	if product-product == 0 {
		s.lost += math.FMA(a, b, -product)
	}
}
