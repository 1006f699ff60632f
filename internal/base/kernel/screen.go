package kernel

// Screen is the test that the location solvers put every point to: whether its weighted distance along one direction
// stays within a level. Entry j has the offset P·First[j·Stride] + Q·Second[j·Stride].
type Screen struct {
	First, Second []float64
	Stride        int
	P, Q          float64
	// An entry passes if its weight is not 0 and both weight·(offset - Up) and weight·(Down - offset) are at most
	// Level - addend.
	Up, Down, Level float64
}

// Passing counts the entries from lo on that pass, up to the first that does not. The slices start at entry lo.
func (s *Screen) Passing(lo int, weights, addends []float64) int {
	return fastest.passing(*s, lo, weights, addends)
}

// pairsFrom returns the entries from lo on as points in the plane, or nil if they are not stored as such.
func (s *Screen) pairsFrom(lo int) []float64 {
	if s.Stride != 2 || len(s.First) < 2 || (s.Q != 0 && &s.Second[0] != &s.First[1]) {
		return nil
	}
	return s.First[min(2*lo, len(s.First)):]
}

func plainPassing(s Screen, lo int, weights, addends []float64) int {
	first, second, p, q, up, down, level := s.First, s.Second, s.P, s.Q, s.Up, s.Down, s.Level
	at, stride, addends := lo*s.Stride, s.Stride, addends[:len(weights)]
	for j, weight := range weights {
		// The conversions keep the products from being fused with the sum, which would round differently.
		offset, slack := float64(p*first[at])+float64(q*second[at]), level-addends[j]
		if weight*(offset-up) > slack || weight*(down-offset) > slack || weight == 0 {
			return j
		}
		at += stride
	}
	return len(weights)
}
