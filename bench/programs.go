package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/tropic-lang/tropic/lang/eval"
)

// wideBlock is a block in many unknowns, whose numbers are a random matrix A. The peer builds its rows
// from the same matrix.
type wideBlock struct {
	work, peer string
	rows, cols int
	// setup names the parts of A, outside the timing.
	setup, block string
}

const linkedSites = `minimize sum(sum(rectilinear(x[2*i-1:2*i], P[i])) for i in 1:100) + %s over x[200] end`

var wideBlocks = []wideBlock{
	{
		"rectilinear minimax, 20 points in 100 dimensions", "minimax", 20, 100, "",
		"minimize max(rectilinear(x, A)) over x[100] end",
	},
	{
		"rectilinear minimax, 100 points in 100 dimensions", "minimax", 100, 100, "",
		"minimize max(rectilinear(x, A)) over x[100] end",
	},
	{"a minimax fit, 200 unknowns and 500 rows", "fit", 500, 201, "B = A[:, 1:200]; b = A[:, 201]",
		"minimize max(abs(sum(B[j] * x) - b[j]) for j in 1:500) over x[200] end"},
	{"100 sites in a chain, with 5 points each, under a sum", "chain", 100, 110, linkedSetup,
		fmt.Sprintf(linkedSites, "sum(5 * W[i, i+1] * rectilinear(x[2*i-1:2*i], x[2*i+1:2*i+2]) for i in 1:99)")},
	{"100 sites, all linked, with 5 points each, under a sum", "linked", 100, 110, linkedSetup,
		fmt.Sprintf(linkedSites,
			"sum(sum(W[i, k] / 20 * rectilinear(x[2*i-1:2*i], x[2*k-1:2*k]) for k in i+1:100) for i in 1:99)")},
	{"a 200 × 200 linear program", "packing", 201, 201, "B = A[1:200, 1:200]; b = 1 + A[1:200, 201]; c = A[201, 1:200]",
		"minimize -sum(c * x) over x[200] subject to\n[sum(B[j] * x) for j in 1:200] <= b\nx >= 0\nend"},
}

const linkedSetup = "W = A[:, 1:100]; P = [[[A[i, 99+2*j], A[i, 100+2*j]] for j in 1:5] for i in 1:100]"

func randomMatrix(rows, cols int) [][]float64 {
	r := rand.New(rand.NewPCG(3, 4))
	matrix := make([][]float64, rows)
	for i := range matrix {
		for range cols {
			matrix[i] = append(matrix[i], r.Float64())
		}
	}
	return matrix
}

// programs measures the blocks that have no closed form, and the one with as many pieces as a matrix has entries.
func (s *suite) programs() error {
	for _, p := range wideBlocks {
		if err := s.wideBlock(p); err != nil {
			return fmt.Errorf("%s: %w", p.work, err)
		}
	}
	if err := sumOfDistances(); err != nil {
		return err
	}
	return spectralBlock()
}

// wideBlock fails unless HiGHS finds the same minimum. Reading x finds every coordinate's range, which HiGHS does not.
func (s *suite) wideBlock(p wideBlock) error {
	matrix := randomMatrix(p.rows, p.cols)
	script := "param A\n" + p.setup + "\nsolved() = " + p.block + "\n"
	own, value, err := timeScript(5, script+"work() = solved().value", eval.Vars{"A": matrix})
	if err != nil {
		return err
	}
	work := "function work()\nbest = solved()\nreturn best.value + best.x[1]\nend"
	whole, _, err := timeScript(3, script+work, eval.Vars{"A": matrix})
	if err != nil {
		return err
	}
	path, err := s.fileFor("matrix", slices.Concat(matrix...))
	if err != nil {
		return err
	}
	theirs, err := python(2, "programs.py", p.peer, path, strconv.Itoa(p.cols))
	switch {
	case err != nil:
		unavailable(p.work, own, "HiGHS", err)
	case math.Abs(theirs[1]-value) > 1e-7*math.Abs(value):
		return fmt.Errorf("tropic finds %v and HiGHS %v", value, theirs[1])
	default:
		atMost(p.work, own, "HiGHS", theirs[0], 3)
		atMost("the same, with `x` and its ranges", whole, "HiGHS, without ranges,", theirs[0], 3)
	}
	return nil
}

// sumOfDistances fails unless the minimum is the sum at the weighted medians.
func sumOfDistances() error {
	problem := newSites(100_000)
	script := params + "function work()\nbest = minimize %s(w * rectilinear(x, P)) over x[2] end\n" +
		"return best.value + 0 * best.x[1]\nend"
	minimax, _, err := timeScript(30, fmt.Sprintf(script, "max"), problem.vars)
	if err != nil {
		return err
	}
	own, value, err := timeScript(10, fmt.Sprintf(script, "sum"), problem.vars)
	if err != nil {
		return err
	}
	if want := aroundMedian(problem.rows, 0) + aroundMedian(problem.rows, 1); math.Abs(value-want) > 1e-10*want {
		return fmt.Errorf("the least sum of distances is %v, and at the medians it is %v", value, want)
	}
	atMost("a sum of 100,000 rectilinear distances", own, "their max", minimax, 30)
	return nil
}

// aroundMedian returns the least weighted sum of distances along one axis, for the rows of [sites].
func aroundMedian(rows []float64, axis int) (sum float64) {
	const weight = 2
	points := slices.SortedFunc(slices.Chunk(rows, 4), func(a, b []float64) int {
		return cmp.Compare(a[axis], b[axis])
	})
	excess, median := 0.0, 0.0
	for _, p := range points {
		excess += p[weight]
	}
	for i := 0; excess > 0; i++ {
		excess, median = excess-2*points[i][weight], points[i][axis]
	}
	for _, p := range points {
		sum += p[weight] * math.Abs(p[axis]-median)
	}
	return sum
}

// spectralBlock fails unless the minimum is the eigenvalue.
func spectralBlock() error {
	vars := eval.Vars{"A": randomMatrix(500, 500)}
	own, value, err := timeScript(5, "param A\nfunction work()\nbest = minimize x^- ⊗ A ⊗ x over x[500] end\n"+
		"return best.value + 0 * best.x[1]\nend", vars)
	if err != nil {
		return err
	}
	algebra, want, err := timeScript(5, "param A\nradius = eigenvalue(A)\nfunction work()\n"+
		"vectors = eigenvectors(A)\nreturn radius\nend", vars)
	if err != nil {
		return err
	}
	if math.Abs(value-want) > 1e-12 {
		return fmt.Errorf("the least x^- ⊗ A ⊗ x is %v, and the eigenvalue %v", value, want)
	}
	atMost("`minimize x^- ⊗ A ⊗ x`, n = 500", own, "`eigenvectors(A)`", algebra, 5)
	return nil
}
