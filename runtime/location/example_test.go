package location_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tropic-lang/tropic/runtime/location"
)

func ExampleSolve() {
	best, err := location.Solve(context.Background(), location.Problem{
		Metric:     location.Rectilinear,
		Points:     [][]float64{{0, 0}, {10, 2}, {4, 9}},
		Weights:    []float64{1, 2, 1},
		Addends:    []float64{3, 0, 5},
		HalfSpaces: location.Between(2, []float64{1, 0}, 6),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.3f at %.3f\n", best.Method, best.Value, best.Point)
	for _, b := range best.Binding {
		fmt.Printf("%s %d, price %.3f\n", b.Kind, b.Index, b.Price)
	}
	// Output:
	// rectilinear: 12.000 at [4.750 2.750]
	// term 1, price 0.333
	// term 2, price 0.667
}

func ExampleSolve_infeasible() {
	best, err := location.Solve(context.Background(), location.Problem{
		Points: [][]float64{{0, 0}, {5, 0}, {10, 0}},
		Caps:   []float64{4, 4, 4},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Status, best.Conflict, best.Shortfall)
	// Output: infeasible [{cap 0} {cap 2}] 1
}
