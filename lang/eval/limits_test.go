package eval_test

import (
	"context"
	"errors"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

func TestEachLimitHolds(t *testing.T) {
	const forever = "while true\n"
	doubled := func(start string) string { return start + "\nfor i in 1:60\n  L = [L, L]\nend\n" }
	for limit, scripts := range map[error][]string{
		eval.ErrSourceSize: {strings.Repeat("# padding\n", 1700_000)},
		eval.ErrNesting: {
			strings.Repeat("(", 501) + "1" + strings.Repeat(")", 501),
			"1" + strings.Repeat("^1", 100_000),
			strings.Repeat("true ? 1 : ", 100_000) + "1", strings.Repeat("x -> ", 100_000) + "1",
			`L = ["a"]` + "\n" + forever + "L = [L]\nend",
			"r = {}\n" + forever + "r.next = r\nend",
			"function f(x)\n" + forever + "x = 2 * max(x, 0) + 1\nend\nend\nminimize f(x) over x end",
		},
		eval.ErrCallDepth: {
			"f(n) = f(n + 1)\nf(0)",
			"f(n) = sort([1], by = x -> f(n))\nf(0)",
			"f(n) = " + strings.Repeat("1 + (", 490) + "f(n)" + strings.Repeat(")", 490) + "\nf(0)",
			"f(n) = " + strings.Repeat("[", 240) + "f(n)" + strings.Repeat(" for i in 1:1]", 240) + "\nf(0)",
			"f(n) = (minimize abs(x - f(n)) over x end).value\nf(0)",
		},
		eval.ErrMemory: {
			"fill(0, 1e6, 1e6)", "fill(0, 1e300, 1e300)", "fill(0, 1e15, 0)'", "1:1e18",
			"eye(1e5)", `fill("a", 1e9)`, "fill([1, 2], 1e9)", "v = rand(1e5); v ⊗ v'",
			"v = 1 + 0 * (1:1e4); [[1]][v, v]", "orbit([[1]], [1], 1e12)", "rand(1000, 1000)^*",
			"s = \"x\"\n" + forever + "s = s + s\nend",
			"[j for j in 1:1e9]", "0:1e-9:1",
			"v = []\n" + forever + "v = append(v, 1:100)\nend",
			"s = \"\"\n" + forever + "s += format(\"%100d\", 1)\nend",
			"r = {}\n" + forever + "r[string(len(r))] = 1\nend",
			`s = join(fill("a", 1e4)); replace(s, "a", s)`, `s = join(fill("a", 1e4)); join(fill(s, 1e4))`,
			`s = "x"; for i in 1:21; s += s; end; split(s, "")`,
			`s = join(fill("a", 1e5)); sort(1:1000, by = x -> string(x) + s)`,
			`s = "\x00"; for i in 1:22; s = s + s; end; format("%q", s)`,
			"L = [\"a\"]\n" + forever + "L = vcat(L, [{v: rand(1e4)}])\nend",
			"f(n) = rand(1e5) + f(n)\nf(0)",
			"f(n) = max(rand(1e5), f(n))\nf(0)",
			"f(n) = [rand(1e5), f(n)]\nf(0)",
			"f(n) = [f(n) for x in rand(1e5)]\nf(0)",
			"function link(g)\nv = rand(1e3)\nh() = [g, v]\nreturn h\nend\ng = 0\n" + forever + "g = link(g)\nend",
			doubled(`L = ["a"]`) + "print(L)",
			"minimize 0 over x[1e9] end",
			"minimize max(x ⊗ x^-) over x[3000] end",
			"minimize 0 over x, y subject to for j in 1:1e9; j * x + y <= 1; end end",
			"function f(x)\n" + forever + "x = abs(x)\nx = x + 2 * x\nend\nend\nminimize f(x) over x end",
			"minimize sum(x) over x[200000] end",
			"minimize max(abs(sum(x) + x)) over x[30000] end",
			"v = rand(1e5); f(x) = max(x + v, abs(x - v) + v)\n" +
				"minimize max(f(x) + f(x) + f(x) + f(x) + f(x) + f(x)) over x end",
		},
		eval.ErrSteps: {
			forever + "end",
			"f(n) = sum(f(n + 1) for i in 1:2 if n < 100)\nf(0)",
			doubled(`L = ["a"]`) + "L == L",
			doubled(`L = ["a"]`) + "unique(L)",
			"r = {}\nfor i in 1:60\n  r = {left: r, right: r}\nend\nunique([r])",
			`s = "x"; for i in 1:21; s = s + s; end; two = [s + "a", s + "b"]; sort([two[i % 2 + 1] for i in 1:5000])`,
			"A = rand(400, 400)\nA ^⊗ 1e15",
			"v = rand(1e5)\n" + forever + "sum(v)\nend",
			"P = rand(2e4, 2)\n" + forever + "s = minimize max(chebyshev(x, P)) over x[2] end\nend",
		},
	} {
		for _, src := range scripts {
			limits := eval.Limits{Memory: 16 << 20}
			if errors.Is(limit, eval.ErrSteps) {
				limits.Steps = 1e6
			}
			_, err := run(t.Context(), src, nil, eval.WithLimits(limits))
			if !errors.Is(err, limit) || scriptError(t, err).Hint == "" {
				t.Errorf("%.80q: want the %v, got %v", src, limit, err)
			}
		}
	}
}

func TestWorkWithinTheLimitsIsNotRefused(t *testing.T) {
	for src, want := range map[string]float64{
		"for i in 1:300\n  v = fill(i, 1e5)\nend\ny = v[1]":                                 300,
		"v = fill(1, 1e6)\nL = [{v: v} for i in 1:1000]\ny = len(L)":                        1000,
		"function f(n)\nif n == 1\nreturn 1\nend\nreturn 1 + f(n - 1)\nend\ny = f(10000)":   10000,
		"y = 0" + strings.Repeat(" + 1", 100_000):                                           100_000,
		"y = " + strings.Repeat("(", 499) + "1" + strings.Repeat(")", 499):                  1,
		"y = (minimize max(abs(x - j) for j in 1:50001) over x end).x":                      25001,
		"y = (minimize x over x subject to for j in 1:50000; abs(x - j) <= 5e4; end end).x": 0,
	} {
		if y := get[float64](t, mustRun(t, src, nil, eval.WithLimits(eval.Limits{Memory: 16 << 20})), "y"); y != want {
			t.Errorf("%.80q gives %v", src, y)
		}
	}
}

func TestAParamMayNearlyFillTheMemory(t *testing.T) {
	const limit = 1 << 20
	vars := eval.Vars{"v": make([]float64, limit/8*99/100)}
	mustRun(t, "param v", vars, eval.WithLimits(eval.Limits{Memory: limit}))
}

// Copying an array costs steps, so a tight step limit shows that filling one does not.
func TestFillingCostsOneStepAnEntry(t *testing.T) {
	const n = 20_000
	for _, body := range []string{
		"v[i] = v[i - 1] + 1", "v[i] = v[end] + len(v)", "v[i] = before(v, i) + 1",
		"v[i] = outer(i) + 1", "r.v[i] = r.v[i - 1] + 1",
		`L[i] = "a"`, "A[i, 1] = rows(A)", "A[i] = A[i - 1] + 1", "A[i][2] = 1",
	} {
		src := "param n\nv = fill(0, n); r = {v: v}; L = fill(\"\", n); A = fill(0, n, 2)\n" +
			"before(u, i) = u[i - 1]\nouter(i) = v[i - 1]\nfor i in 2:n\n" + body + "\nend"
		if _, err := run(t.Context(), src, eval.Vars{"n": n}, eval.WithLimits(eval.Limits{Steps: 20 * n})); err != nil {
			t.Errorf("%s: %v", body, err)
		}
	}
}

func TestCancellationReachesLongWork(t *testing.T) {
	for _, work := range []string{
		"while true; end", "A ⊗ A", "A^*", "eigenvalue(A)", "permanent(A)", "sort(v)", "v + v", "print(A)",
		"minimize max(abs(x - v)) over x end", "minimize sum(abs(x - v)) over x end",
	} {
		// The context ends a few polls after arm, which only the work itself can make.
		ctx := &armedContext{Context: t.Context(), done: make(chan struct{})}
		arm := eval.WithFunc("arm", func() { ctx.polls.Store(4) })
		_, err := run(ctx, "A = -rand(600, 600); v = rand(1e6); arm()\ny = 0\n"+work, nil, arm)
		if !errors.Is(err, context.Canceled) || scriptError(t, err).Line != 3 {
			t.Errorf("%s: got %v", work, err)
		}
	}
}

// armedContext is cancelled once its count of polls runs out.
type armedContext struct {
	context.Context
	polls atomic.Int64
	once  sync.Once
	done  chan struct{}
}

func (c *armedContext) Done() <-chan struct{} { return c.done }

func (c *armedContext) Err() error {
	if c.polls.Load() > 0 && c.polls.Add(-1) == 0 {
		c.once.Do(func() { close(c.done) })
	}
	select {
	case <-c.done:
		return context.Canceled
	default:
		return nil
	}
}
