package location_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tropic-lang/tropic/runtime/location"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// paper is problem (15) under the paper's names. Problem (10) has c all 1.
type paper struct {
	p                [][]float64
	w, h, d, f, g, c []float64
	b                [][]float64
}

// star is I ⊕ B ⊕ … ⊕ Bⁿ, whose diagonal is positive exactly when Tr(B) is.
func (q paper) star() [][]float64 {
	n := len(q.c)
	star := make([][]float64, n)
	for i := range star {
		star[i] = slices.Repeat([]float64{math.Inf(-1)}, n)
		star[i][i] = 0
	}
	for range n {
		for i := range n {
			row := slices.Clone(star[i])
			for k := range n {
				for via := range n {
					star[i][k] = max(star[i][k], row[via]+q.b[via][k])
				}
			}
		}
	}
	return star
}

// theta is Corollary 6, term by term.
func (q paper) theta() (theta float64, feasible bool) {
	star, theta := q.star(), math.Inf(-1)
	for i, ci := range q.c {
		if star[i][i] > 0 {
			return 0, false
		}
		for k, ck := range q.c {
			for j, pj := range q.p {
				for l, pl := range q.p {
					s := max(ck*pl[k]-math.Abs(ck)*q.d[l], min(ck*q.f[k], ck*q.g[k]))
					t := min(ci*pj[i]+math.Abs(ci)*q.d[j], max(ci*q.f[i], ci*q.g[i]))
					if star[i][k]+s > t {
						return 0, false
					}
					a, b := math.Abs(ci)*q.w[l], math.Abs(ck)*q.w[j]
					theta = max(theta,
						(a*q.h[j]+b*q.h[l]+q.w[j]*q.w[l]*(star[i][k]-ci*pj[i]+ck*pl[k]))/(a+b),
						q.h[j]+q.w[j]/math.Abs(ci)*(star[i][k]-ci*pj[i]+s),
						q.h[l]+q.w[l]/math.Abs(ck)*(star[i][k]-t+ck*pl[k]))
				}
			}
		}
	}
	return theta, true
}

func integers(r *rand.Rand, n, lo, hi int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = float64(lo + r.IntN(hi-lo+1))
	}
	return v
}

func randomPaper(r *rand.Rand, n int) paper {
	m := 1 + r.IntN(7)
	q := paper{
		w: integers(r, m, 1, 5), h: integers(r, m, -5, 12), d: integers(r, m, 15, 60),
		f: integers(r, n, -30, 3), g: integers(r, n, 3, 30), c: slices.Repeat([]float64{1}, n),
	}
	for range m {
		q.p = append(q.p, integers(r, n, -20, 20))
	}
	for i := range n {
		q.b = append(q.b, integers(r, n, -20, 8))
		for k := range n {
			if k == i || r.IntN(2) == 0 {
				q.b[i][k] = math.Inf(-1)
			}
		}
	}
	return q
}

// chebyshevCase poses Theorem 3, or Theorem 5 when scaled.
func chebyshevCase(t *testing.T, r *rand.Rand, scaled bool) (paper, location.Problem) {
	q := randomPaper(r, 1+r.IntN(4))
	for i := range q.c {
		if scaled {
			q.c[i] = []float64{-2, -1, -0.5, 0.5, 1, 3}[r.IntN(6)]
		}
	}
	gaps := semifield.Matrix{Rows: len(q.c), Cols: len(q.c), Data: slices.Concat(q.b...)}
	halves, err := location.Differences(gaps, q.c)
	if err != nil {
		t.Fatal(err)
	}
	return q, location.Problem{
		Points: q.p, Weights: q.w, Addends: q.h, Caps: q.d, Lower: q.f, Upper: q.g, HalfSpaces: halves,
	}
}

// stripCase poses Theorem 7, or Theorem 9 when tilted, and returns the paper's problem in the rotated coordinates.
func stripCase(r *rand.Rand, tilted bool) (paper, location.Problem) {
	q := randomPaper(r, 2)
	a := float64(r.IntN(30) - 20)
	b, normal := a+float64(r.IntN(15)), []float64{1, 0}
	if tilted {
		c := []float64{-3, -0.5, 0, 0.5, 2, 4}[r.IntN(6)]
		q.c, normal = []float64{c - 1, c + 1}, []float64{c, -1}
	}
	problem := location.Problem{
		Metric: location.Rectilinear, Points: q.p, Weights: q.w, Addends: q.h, Caps: q.d,
		HalfSpaces: slices.Concat(
			location.Between(q.f[0], []float64{1, 1}, q.g[0]), location.Between(q.f[1], []float64{-1, 1}, q.g[1]),
			location.Between(a, normal, b)),
	}
	q.b, q.p = [][]float64{{math.Inf(-1), 2 * a}, {-2 * b, math.Inf(-1)}}, nil
	for _, p := range problem.Points {
		q.p = append(q.p, []float64{p[0] + p[1], p[1] - p[0]})
	}
	return q, problem
}

func TestClosedFormsMatchThePapersFormula(t *testing.T) {
	theorems := map[location.Method]func(*rand.Rand) (paper, location.Problem){
		location.MethodChebyshev: func(r *rand.Rand) (paper, location.Problem) {
			return chebyshevCase(t, r, false)
		},
		location.MethodChebyshevScaled: func(r *rand.Rand) (paper, location.Problem) {
			return chebyshevCase(t, r, true)
		},
		location.MethodRectilinear:       func(r *rand.Rand) (paper, location.Problem) { return stripCase(r, false) },
		location.MethodRectilinearTilted: func(r *rand.Rand) (paper, location.Problem) { return stripCase(r, true) },
	}
	for method, pose := range theorems {
		r, used := rand.New(rand.NewPCG(1, 2)), 0
		for range 600 {
			q, problem := pose(r)
			best := mustSolve(t, problem)
			theta, feasible := q.theta()
			switch {
			case best.Method == location.MethodLinear || feasible != (best.Status == location.Optimal):
				t.Fatalf("%+v: %s by %s, but the paper says feasible = %v", problem, best.Status, best.Method, feasible)
			case !feasible:
				checkConflict(t, problem, best)
				continue
			case !near(best.Value, theta):
				t.Fatalf("%+v: value %v, but the paper gives %v", problem, best.Value, theta)
			}
			checkOptimum(t, problem, best)
			checkFamily(t, r, problem, best)
			if best.Method == method {
				used++
			}
		}
		if used < 100 {
			t.Errorf("only %d problems were solved by %s", used, method)
		}
	}
}
