package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"github.com/tropic-lang/tropic/lang/eval"
)

const million = 1_000_000

// scattered returns m points that place makes from two uniform numbers, with weights and addends.
func scattered(m int, place func(u, v float64) []float64) eval.Vars {
	r := rand.New(rand.NewPCG(3, 4))
	points, w, h := make([][]float64, m), make([]float64, m), make([]float64, m)
	for j := range m {
		points[j], w[j], h[j] = place(r.Float64(), r.Float64()), 1+9*r.Float64(), 50*r.Float64()
	}
	return eval.Vars{"P": points, "w": w, "h": h}
}

func timeObjective(runs int, objective string, vars eval.Vars) (seconds, value float64, err error) {
	return timeScript(runs, params+"work() = (minimize "+objective+" over x[2] end).value", vars)
}

func (s *suite) curved() error {
	const plain = "max(euclidean(x, P))"
	square := scattered(million, func(u, v float64) []float64 { return []float64{1000 * u, 1000 * v} })
	points := square["P"].([][]float64)
	circle, radius, err := timeObjective(10, plain, square)
	if err == nil {
		err = s.besideCGAL(points, circle, radius)
	}
	if err != nil {
		return err
	}
	sorted := eval.Vars{"w": square["w"], "h": square["h"]}
	sorted["P"] = slices.SortedFunc(slices.Values(points), func(a, b []float64) int { return cmp.Compare(a[0], b[0]) })
	ring := scattered(million, func(u, _ float64) []float64 {
		return []float64{500 * math.Cos(2*math.Pi*u), 500 * math.Sin(2*math.Pi*u)}
	})
	continent := scattered(million, func(u, v float64) []float64 { return []float64{36 + 34*u, -10 + 50*v} })
	world := scattered(100_000, func(u, v float64) []float64 {
		return []float64{math.Asin(2*u-1) * 180 / math.Pi, 360*v - 180}
	})
	for _, c := range []struct {
		work, objective string
		vars            eval.Vars
		target          float64
	}{
		{"the same with weights and addends", "max(w * euclidean(x, P) + h)", square, 3},
		{"the same, sorted", plain, sorted, 5},
		{"the same, all on one circle", plain, ring, 5},
		{"the Weber point of a million points", "sum(w * euclidean(x, P))", square, 10},
		{"the centre of a million points in a continent", "max(greatcircle(x, P))", continent, 10},
		{"the centre of 100,000 points all over the Earth", "max(greatcircle(x, P))", world, 100},
	} {
		own, _, err := timeObjective(5, c.objective, c.vars)
		if err != nil {
			return fmt.Errorf("%s: %w", c.work, err)
		}
		atMost(c.work, own, "the smallest circle", circle, c.target)
	}
	return nil
}

// besideCGAL gives CGAL the same points, and fails unless it finds the same radius.
func (s *suite) besideCGAL(points [][]float64, own, radius float64) error {
	const work = "the smallest circle around a million points"
	path, err := s.fileFor("points", slices.Concat(points...))
	if err != nil {
		return err
	}
	program := filepath.Join(s.scratch, "circle")
	theirs, err := figures(0, "g++", "-O2", "-DNDEBUG", "-o", program, "peers/circle.cpp", "-lgmp", "-lmpfr")
	if err == nil {
		theirs, err = figures(2, program, path)
	}
	switch {
	case err != nil:
		unavailable(work, own, "CGAL", err)
	case math.Abs(theirs[1]-radius) > 1e-12*radius:
		return fmt.Errorf("%s: tropic finds %v and CGAL %v", work, radius, theirs[1])
	default:
		faster(work, own, "CGAL", theirs[0], 10)
	}
	return nil
}
