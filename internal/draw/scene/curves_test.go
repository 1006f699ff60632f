package scene

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

func TestThinnedCurvesKeepTheirPeaksAndGaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, scale := range []float64{1e-200, 1, 1e200} {
		const n = 100_000
		xs, ys := make([]float64, n), make([]float64, n)
		for i := range xs {
			xs[i], ys[i] = float64(i), scale*random.Float64()
			if 50_000 <= i && i < 51_000 {
				ys[i] = math.Inf(1)
			}
		}
		peak := random.IntN(50_000)
		ys[peak] = 9 * scale
		column := semifield.Matrix{Rows: n, Cols: 1, Data: ys}
		f, err := Curves(budget.Unlimited(t.Context()), xs, column, []string{""}, [2]string{})
		if err != nil {
			t.Fatal(err)
		}
		paths := f.Layers[0].Shapes
		vertices := len(slices.Concat(paths...))
		if len(paths) != 2 || vertices > mostVertices ||
			!slices.Contains(paths[0], figure.Point{xs[peak], ys[peak]}) || f.Axes[1].Max < ys[peak] {
			t.Errorf("at scale %v there are %d paths of %d points, up to %v",
				scale, len(paths), vertices, f.Axes[1].Max)
		}
	}
}
