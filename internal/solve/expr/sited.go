package expr

// Siting is a function of where several sites are, such as the distance from the nearest. Only the methods for sites
// take it, and only where it is to be small.
type Siting interface {
	// Measure replaces each number of a point by the function's value for that point, and returns the steps taken.
	Measure(x, points []float64) int
}

// OfSites returns a function's values for n points. The node's Offset holds the points' numbers.
func OfSites(f Siting, n int) *Expr {
	numbers := make([]float64, n)
	for j := range numbers {
		numbers[j] = float64(j)
	}
	return &Expr{Kind: Sited, kinked: true, Len: n, Scale: Constant(1), Offset: Values(numbers), Siting: f}
}

func (ev *Evaluator) fillSited(e *Expr, lo int, out []float64) {
	if ev.Far {
		clear(out)
		return
	}
	copy(out, e.Offset.Block(lo, out))
	ev.pay(e.Siting.Measure(ev.X, out))
}
