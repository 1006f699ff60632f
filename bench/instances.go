package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/tropic-lang/tropic/lang/data"
	"github.com/tropic-lang/tropic/lang/eval"
)

var instanceFolder = flag.String("instances", "",
	"a `folder` with OR-Library's pmed/pmed*.txt and TSPLIB's tsplib/*.tsp, in place of generated instances")

// The kinds of p-centre instance, by the names that the peer knows.
const matrixKind, vertexKind, planarKind = "matrix", "vertex", "planar"

// instance is a p-centre problem on a matrix of distances, or on points.
type instance struct {
	name, kind string
	rows       [][]float64
	p          int
}

// evaluate runs a script that may read the folder of instances, and decodes its variable result.
func evaluate(src string, vars eval.Vars, result any) error {
	program, err := eval.Compile("instance.trop", src, limits, data.Library(os.DirFS(filepath.Clean(*instanceFolder))))
	if err != nil {
		return err
	}
	ran, err := program.Run(context.Background(), vars)
	if err != nil {
		return err
	}
	return ran.Decode("result", result)
}

// shortestPaths reads OR-Library's layout: the nodes, edges and p, and then the edges. Of an edge listed
// twice the last counts.
const shortestPaths = `
using minplus
A = fill(ε, E[1, 1], E[1, 1])
for e in E[2:end]
  A[e[1], e[2]] = e[3]; A[e[2], e[1]] = e[3]
end
result = {rows: A^*, p: E[1, 3]}`

// graphInstances returns OR-Library's graphs, or random ones of their sizes.
func graphInstances() (instances []instance, err error) {
	add := func(name, src string, vars eval.Vars) error {
		var read struct {
			Rows [][]float64
			P    int
		}
		err := evaluate(src+shortestPaths, vars, &read)
		instances = append(instances, instance{name, matrixKind, read.Rows, read.P})
		return err
	}
	if *instanceFolder != "" {
		paths, err := filepath.Glob(filepath.Join(*instanceFolder, "pmed", "pmed*.txt"))
		if len(paths) == 0 {
			return nil, fmt.Errorf("%s holds no pmed/pmed*.txt", *instanceFolder)
		}
		for i := 0; i < len(paths) && err == nil; i++ {
			name := filepath.Base(paths[i])
			err = add(name, "param path\nE = read_matrix(path)", eval.Vars{"path": "pmed/" + name})
		}
		return instances, err
	}
	for n := 100; n <= 900 && err == nil; n += 100 {
		for _, p := range []int{5, n / 10} {
			if err == nil {
				err = add(fmt.Sprint(n, " nodes"), "param E", eval.Vars{"E": randomGraph(n, p)})
			}
		}
	}
	return instances, err
}

// randomGraph returns a ring with n²/50 more edges, in OR-Library's layout.
func randomGraph(n, p int) [][]float64 {
	r := rand.New(rand.NewPCG(uint64(n), uint64(p)))
	edges := [][]float64{{float64(n), float64(n + n*n/50), float64(p)}}
	for k := range n + n*n/50 {
		from, step := k%n, 1
		if k >= n {
			step = 1 + r.IntN(n-1)
		}
		edges = append(edges, []float64{float64(from + 1), float64((from+step)%n + 1), float64(1 + r.IntN(100))})
	}
	return edges
}

// pointInstances returns an instance for each p on a TSPLIB file, or on as many points of our own.
func pointInstances(file string, count int, kind string, ps ...int) (instances []instance, err error) {
	name, points := fmt.Sprintf("%d drill holes", count), drillHoles(count)
	if *instanceFolder != "" {
		name, points = file, nil
		err = evaluate(`param path; result = points(read(path), "x", "y")`,
			eval.Vars{"path": "tsplib/" + file + ".tsp"}, &points)
	}
	for _, p := range ps {
		instances = append(instances, instance{name, kind, points, p})
	}
	return instances, err
}

// drillHoles returns points in short rows on a grid, as on a circuit board, so that many distances tie.
func drillHoles(count int) (points [][]float64) {
	r := rand.New(rand.NewPCG(uint64(count), 3))
	side := int(6 * math.Sqrt(float64(count)))
	for len(points) < count {
		at, axis := [2]int{r.IntN(2 * side), r.IntN(side)}, r.IntN(2)
		for range min(1+r.IntN(8), count-len(points)) {
			points = append(points, []float64{float64(at[0]), float64(at[1])})
			at[axis] += 3
		}
	}
	return points
}
