package semifield_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/tropic-lang/tropic/runtime/semifield"
)

// In min-plus the star holds the lengths of all shortest paths.
func ExampleSemifield_Star() {
	none := math.Inf(1)
	roads := semifield.Matrix{Rows: 3, Cols: 3, Data: []float64{
		none, 4, 9,
		none, none, 2,
		1, none, none,
	}}
	distances, err := semifield.MinPlus.Star(context.Background(), roads)
	if err != nil {
		log.Fatal(err)
	}
	for i := range distances.Rows {
		fmt.Println(distances.Row(i))
	}
	// Output:
	// [0 4 6]
	// [3 0 2]
	// [1 5 0]
}

// Task i starts at least lags[i, k] after task k, and not before its release.
func ExampleSemifield_Bellman() {
	none := math.Inf(-1)
	lags := semifield.Matrix{Rows: 3, Cols: 3, Data: []float64{
		none, none, -6,
		3, none, none,
		none, 2, none,
	}}
	releases := []float64{0, 0, 8}
	schedule, err := semifield.MaxPlus.Bellman(context.Background(), lags, releases)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(schedule.Solvable, schedule.Least)
	// Output: true [2 5 8]
}

// Trains wait for each other at two stations. The eigenvalue is the shortest
// period of a regular timetable.
func ExampleSemifield_Eigenvalue() {
	journeys := semifield.Matrix{Rows: 2, Cols: 2, Data: []float64{
		20, 45,
		30, 25,
	}}
	period, err := semifield.MaxPlus.Eigenvalue(context.Background(), journeys)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(period)
	// Output: 37.5
}
