package closedform_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tropic-lang/tropic/runtime/location/closedform"
)

// Two jobs start at x[0] >= 0 and x[1] >= x[0] + 3, and take 5 and 4 hours. When can both be done?
func Example() {
	problem, err := closedform.Recognize(2, []closedform.Piece{
		{Vars: [2]int{0}, Coefs: [2]float64{1}, Weight: 1, Addend: 5},
		{Vars: [2]int{1}, Coefs: [2]float64{1}, Weight: 1, Addend: 4},
		{Vars: [2]int{0}, Coefs: [2]float64{-1}, Weight: 1, Constraint: true},
		{Vars: [2]int{0, 1}, Coefs: [2]float64{1, -1}, Weight: 1, Addend: 3, Constraint: true},
	})
	if err != nil {
		log.Fatal(err)
	}
	solution, err := problem.Solve(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	optima, err := solution.Optima(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.Shape().Source(), "gives", solution.Value, "at", optima.Point)
	// Output: Theorem 3 gives 7 at [0 3]
}
