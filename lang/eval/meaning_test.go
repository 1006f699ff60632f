package eval_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

// speller writes random convex expressions in x, a vector of n entries, from every operator that unknowns allow.
type speller struct {
	*rand.Rand
	n int
}

func (s speller) numbers(count, lo, hi int) string {
	entries := make([]string, count)
	for i := range entries {
		entries[i] = fmt.Sprint(float64(lo+s.IntN(hi-lo+1)) / 10)
	}
	return "[" + strings.Join(entries, ", ") + "]"
}

func (s speller) number(lo, hi int) string {
	return "(" + strings.Trim(s.numbers(1, lo, hi), "[]") + ")"
}

func (s speller) matrix(rows, cols int) string {
	all := make([]string, rows)
	for i := range all {
		all[i] = s.numbers(cols, -30, 30)
	}
	return "[" + strings.Join(all, ", ") + "]"
}

func (s speller) pick(choices ...func() string) string { return choices[s.IntN(len(choices))]() }

func text(format string, parts ...func() string) func() string {
	return func() string {
		args := make([]any, len(parts))
		for i, part := range parts {
			args[i] = part()
		}
		return fmt.Sprintf(format, args...)
	}
}

func (s speller) affine() string {
	x, k := func() string { return fmt.Sprintf("x[%d]", 1+s.IntN(s.n)) }, func() string { return s.number(-20, 20) }
	return s.pick(text("(%s + %s)", x, k), text("(%s - %s)", k, x),
		text("(%s ⊗ %s^- ⊗ %s)", x, x, k), text("(%s * %s + %s)", k, x, x))
}

// vector has 3 entries.
func (s speller) vector(depth int) string {
	k, w := func() string { return s.numbers(3, -20, 20) }, func() string { return s.numbers(3, 0, 20) }
	points := func() string { return s.matrix(3, s.n) }
	if depth == 0 {
		return s.pick(
			text("chebyshev(x, %s)", points), text("rectilinear(2 * x - 1, %s)", points),
			text("(%s ⊗ x)", points), text("(%s ⊗ -x)", points),
			text("abs(%s - %s)", s.affine, k), text("(%s * %s)", k, s.affine),
			text("abs(%s * %s + %s * %s)", k, s.affine, k, s.affine),
			text("(x^- ⊗ %s')'", points), text("-(%s' \\ x)", points), text("[max(abs(x - p)) for p in %s]", points),
		)
	}
	v, one := func() string { return s.vector(depth - 1) }, func() string { return s.scalar(depth - 1) }
	return s.pick(
		v, text("(%s * %s + %s)", w, v, k), text("max(%s, %s)", v, v), text("(%s ⊕ %s)", v, one),
		text("(%s + %s)", v, v), text("(%s ⊗ %s)", one, v), text("[%s, %s, %s]", one, one, s.affine),
		text("(%s)[[3, 1, 1]]", v), text("((%s) ^⊗ %s)", v, w), text("-min(-%s, %s)", v, k),
		text("vcat((%s)[2:3], %s)", v, one), text("(%s + [0, ε, 1])", v), text("(%s * %s)", w, one),
	)
}

func (s speller) scalar(depth int) string {
	v, one := func() string { return s.vector(depth) }, func() string { return s.scalar(max(depth-1, 0)) }
	return s.pick(
		s.affine, text("abs(%s)", s.affine), text("max(%s)", v),
		text("max(%s)", v), text("tsum(%s)", v), text("sum(max(%s, -9))", v),
		text("(%s)[3]", v), text("max(%s, %s)", one, one), text("(%s / 2 + %s)", one, one),
	)
}

// The same text evaluated on numbers is the reference for its evaluation on unknowns.
func TestBlocksMeanWhatTheirExpressionsCompute(t *testing.T) {
	const script = `
		n = %d
		f(x) = %s
		g(x) = %s - 4
		limit = %s
		best = minimize f(x) over x[n] subject to g(x) <= 0; -limit <= x <= limit end
		# A third kind of unknown in the objective rules out every closed form.
		twin = minimize f(x) + y[1] + y[2] + y[3] over x[n], y[3] subject to g(x) <= 0; -limit <= x <= limit; y == 0 end
		assert(twin.status == best.status and twin.method == "linear", [twin, best])
		samples = 8 * rand(60, n) - 4
		feasible(x) = g(x) <= 0 and -limit <= x <= limit
		if best.status == "optimal"
		  assert(abs(f(best.x) - best.value) < 1e-9 and g(best.x) < 1e-9 and contains(best, best.x), best)
		  assert(abs(twin.value - best.value) < 1e-9 and twin.unique == best.unique, [twin, best])
		  assert(max(twin.lower[1:n], -1e9) + 1e3 ≈ max(best.lower, -1e9) + 1e3, {a: twin.lower, b: best.lower})
		  assert(min(twin.upper[1:n], 1e9) + 1e3 ≈ min(best.upper, 1e9) + 1e3, {a: twin.upper, b: best.upper})
		  assert(abs(sum(b.price for b in best.binding if b.name == "objective") - 1) < 1e-9, best)
		  for p in samples
		    near = best.x + p / 50
		    assert(all(f(q) > best.value - 1e-9 for q in [p, near] if feasible(q)), p)
		  end
		elseif best.status == "infeasible"
		  assert(best.shortfall > 0 and not any(feasible(p) for p in samples), best)
		end`
	seen := map[string]int{}
	for seed := range uint64(300) {
		s := speller{rand.New(rand.NewPCG(seed, 2)), 2 + int(seed%2)}
		src := fmt.Sprintf(script, s.n, s.scalar(s.IntN(3)), s.vector(s.IntN(2)), []string{"3", "inf"}[s.IntN(2)])
		result, err := run(t.Context(), src, nil)
		if err != nil && strings.Contains(err.Error(), "0 * -inf") {
			continue // a zero weight on an absent term has a meaning only among unknowns
		}
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, src)
		}
		best := get[struct{ Status, Method string }](t, result, "best")
		seen[best.Status]++
		seen[best.Method]++
	}
	if len(seen) < 8 {
		t.Errorf("too few methods and statuses came up: %v", seen)
	}
}

func TestScaleDoesNotChangeAVerdict(t *testing.T) {
	const script = `
		param unit
		param origin
		param gap
		status(extra) = (minimize chebyshev(x, [origin, origin, origin]) over x[3]
		subject to
		  (x[1] - origin) + 0.1 * unit <= x[2] - origin
		  x[2] + 0.2 * unit <= x[3]
		  x[3] + origin - 0.3 * unit + gap * unit <= x[1] + origin
		  extra(x)
		end).status
		none(x) = true
		slanted(x) = sum(x) <= 4 * origin + 9 * unit
		verdicts = [status(none), status(slanted)]`
	for _, scale := range [][2]float64{{1, 0}, {1e-9, 0}, {1, 5e6}, {1e9, 0}} {
		for gap, want := range map[float64]string{0: "optimal", 1e-6: "infeasible"} {
			vars := eval.Vars{"unit": scale[0], "origin": scale[1], "gap": gap}
			if got := get[[2]string](t, mustRun(t, script, vars), "verdicts"); got != [2]string{want, want} {
				t.Errorf("%v: got %v", vars, got)
			}
		}
	}
}
