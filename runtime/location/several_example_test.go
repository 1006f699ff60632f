package location_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/tropic-lang/tropic/runtime/location"
)

func ExamplePCentre() {
	towns := location.Several{
		Metric: location.Euclidean, Points: [][]float64{{0, 0}, {2, 0}, {10, 0}, {16, 0}, {13, 1}},
	}
	best, err := location.PCentre(context.Background(), towns, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Value, best.Sites, best.Assignment)
	// Output: 3 [[1 0] [13 0]] [0 0 1 1 1]
}

func ExamplePMedian() {
	minutes := [][]float64{{2, 4, 9, 12}, {6, 3, 5, 8}, {11, 8, 2, 3}}
	towns := location.Several{Distances: minutes, Weights: []float64{5, 1, 1, 2}}
	best, err := location.PMedian(context.Background(), towns, 2)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Value, best.Chosen)
	// Output: 22 [0 2]
}

func ExampleCover() {
	minutes := [][]float64{{2, 4, 9, math.Inf(1)}, {6, 3, 5, 8}, {11, 8, 2, 3}}
	best, err := location.Cover(context.Background(), location.Several{Distances: minutes, Caps: []float64{8, 8, 8, 8}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Value, best.Chosen)
	// Output: 1 [1]
}

func ExampleMaxCover() {
	minutes := [][]float64{{2, 4, 9, 12}, {6, 3, 5, 8}, {11, 8, 2, 3}}
	towns := location.Several{
		Distances: minutes, Weights: []float64{5, 1, 1, 2},
		Costs: []float64{30, 10, 20}, Budget: 45,
	}
	best, err := location.MaxCover(context.Background(), towns, 0, 5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Value, best.Chosen)
	// Output: 7 [0 1]
}

func ExampleFixedCharge() {
	minutes := [][]float64{{2, 4, 9, 12}, {6, 3, 5, 8}, {11, 8, 2, 3}}
	towns := location.Several{
		Distances: minutes, Costs: []float64{10, 30, 10},
		Demands: []float64{5, 1, 1, 2}, Capacities: []float64{5, 9, 4},
	}
	best, err := location.FixedCharge(context.Background(), towns)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Value, best.Chosen, best.Assignment)
	// Output: 35 [0 2] [0 1 1 1]
}
