package eval_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

// A product with a large matrix stays one batch beside a vector of unknowns, which no small example shows.
func TestALargeSpectralBlockFindsTheEigenvalue(t *testing.T) {
	const script = `using %s
A = [[1 + abs(sin(i * i + 7 * j)) for j in 1:40] for i in 1:40]
best = minimize %s over x[40] end
y = best.x
found = [best.value, y^- ⊗ A ⊗ y, eigenvalue(A)]`
	for _, field := range []string{"maxplus", "maxtimes"} {
		for _, objective := range []string{"x^- ⊗ A ⊗ x", "x^- ⊗ (A ⊗ x)", "tsum((A ⊗ x)[i] ⊗ x[i]^- for i in 1:40)"} {
			program, err := eval.Compile("wide.trop", fmt.Sprintf(script, field, objective))
			if err != nil {
				t.Fatal(err)
			}
			result, err := program.Run(t.Context(), nil)
			if err != nil {
				t.Fatal(err)
			}
			var found []float64
			err = result.Decode("found", &found)
			if err != nil || math.Abs(found[0]-found[2]) > 1e-12 || math.Abs(found[1]-found[2]) > 1e-12 {
				t.Errorf("%s, %s: the minimum, its point's value and the eigenvalue are %v, %v",
					field, objective, found, err)
			}
		}
	}
}
