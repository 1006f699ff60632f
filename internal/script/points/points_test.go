package points_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

// TestLabelsNameTheRightPoints gives each point its row as a label, and works out on plain numbers that the point named
// is as far away as a binding term or cap says.
func TestLabelsNameTheRightPoints(t *testing.T) {
	objectives := []string{
		"max(w * chebyshev(x, P))",
		"max(w[j] * max(abs(x - P[j])) for j in 1:m)",
		"max(w[j] * abs(x[i] - P[j, i]) for j in 1:m, i in 1:n)",
		"max(w[j] * abs(x[i] - P[j, i]) for i in 1:n, j in 1:m)",
		"max(w * chebyshev(x, P)) ⊕ max(chebyshev(x, P))",
	}
	caps := []string{
		"chebyshev(x, P) <= r",
		"for j in order; chebyshev(x, P[j]) <= r[j] end",
		"chebyshev(x, P[order, :]) <= r[order]",
		"chebyshev(x, P[order[1]]) <= r[order[1]]",
	}
	const script = `param P; param w; param r; param order
m = rows(P); n = cols(P)
best = minimize %s over x[n] with labels = 1:m subject to %s end
d = chebyshev(best.x, P)
slack = []
for b in best.binding
  if b.kind == "term"
    slack = vcat(slack, best.value / w[b.label] - d[b.label])
  else
    slack = vcat(slack, r[b.label] - d[b.label])
  end
end
worst = max(abs(slack))
capped = any(b.kind == "constraint" for b in best.binding)`
	random := rand.New(rand.NewPCG(12, 1))
	capped := 0
	for trial := range 300 {
		source := fmt.Sprintf(script, objectives[trial%len(objectives)], caps[trial%len(caps)])
		origin, unit := []float64{0, 5e6, 0}[trial%3], []float64{1, 100, 1e-6}[trial%3]
		m, n := 2+random.IntN(5), 2+random.IntN(3)
		points, w, r, order := make([][]float64, m), make([]float64, m), make([]float64, m), random.Perm(m)
		for j := range points {
			// Many points differ only in their last coordinate.
			for range n - 1 {
				points[j] = append(points[j], origin+unit*float64(random.IntN(2)))
			}
			points[j] = append(points[j], origin+unit*random.Float64())
			w[j], r[j] = 1+random.Float64(), 9*unit
			order[j]++
		}
		r[order[0]-1] = unit * 0.3 * random.Float64()

		program, err := eval.Compile("test.trop", source)
		if err != nil {
			t.Fatal(err)
		}
		result, err := program.Run(t.Context(), eval.Vars{"P": points, "w": w, "r": r, "order": order})
		if err != nil {
			t.Fatalf("trial %d: %v\n%s\n%v", trial, err, source, points)
		}
		var slack float64
		var binds bool
		if result.Decode("worst", &slack) != nil || result.Decode("capped", &binds) != nil || slack > 1e-8*unit {
			t.Fatalf("trial %d: a named point is %g from binding\n%s\n%v", trial, slack, source, points)
		}
		if binds {
			capped++
		}
	}
	if capped < 100 {
		t.Errorf("a cap bound in only %d trials", capped)
	}
}
