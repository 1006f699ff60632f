package eval_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

// Fractions too long for float64, and those in a times semifield, take the methods that work in fractions.
// The image of a whole max-plus problem must have the image of its answer.
const images = `
seed(%d)
whole(m, n) = [[[ε, floor(9 * rand()) - 4][1 + (rand() < 0.7)] for j in 1:n] for i in 1:m]
n = 2 + floor(4 * rand())
A = whole(2, n); B = whole(2, n); C = whole(n, n); u = floor(3 * rand(n))
x = twosided(A, B, u); xs = -20:20; ys = [permanent(C ⊕ t ⊗ eye(n)) for t in xs]
using %s
image(t) = [zero, (%s) ^⊗ max(t, -999)][1 + (t > -inf)]
vector(v) = [image(t) for t in v]
matrix(M) = [vector(row) for row in M]
lift = exact(one)
print(twosided(lift ⊗ matrix(A), matrix(B), vector(u)) == vector(x),
  polyval(charpoly(lift ⊗ matrix(C)), vector(xs)) == vector(ys))
`

func TestTwoSidedAndCharpolyStayExact(t *testing.T) {
	for field, unit := range map[string]string{
		"maxplus": "1//7", "minplus": "-1 // exact(3)^50", "maxtimes": "7//3", "mintimes": "2//3",
	} {
		for seed := range 25 {
			got := printed(t, fmt.Sprintf(images, seed, field, unit), eval.Limits{})
			if strings.TrimSpace(got) != "true true" {
				t.Errorf("seed %d in %s: %s", seed, field, got)
			}
		}
	}
}
