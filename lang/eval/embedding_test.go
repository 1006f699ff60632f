package eval_test

import (
	"context"
	"errors"
	"math"
	"os/exec"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tropic-lang/tropic/lang/eval"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

type place struct {
	Name   string
	At     [2]float64
	Demand uint8  `tropic:"load"`
	Secret string `tropic:"-"`
	Next   *place
}

func TestValuesSurviveTheRoundTrip(t *testing.T) {
	for _, x := range []any{
		2.5, float32(0.5), -7, uint16(9), true, "θ", math.Inf(-1),
		[]float64{}, []int{1, 2}, []string{"a", "b"}, []bool{true},
		[][]float64{{1, 2}}, [][]int{{1, 2}, {3, 4}}, [][][]float64{{{1}}, {{2, 3}}}, semifield.MaxPlus.Identity(2),
		map[string]float64{"a b": 1}, map[string]any{"v": []float64{1}, "list": []any{"a", 2.0}, "none": nil},
		place{Name: "a", At: [2]float64{1, 2}, Demand: 3, Next: &place{Name: "b"}}, []place{{Name: "a"}, {Name: "b"}},
	} {
		got := reflect.New(reflect.TypeOf(x))
		err := mustRun(t, "param x", eval.Vars{"x": x}).Decode("x", got.Interface())
		if err != nil || !reflect.DeepEqual(got.Elem().Interface(), x) {
			t.Errorf("%#v came back as %#v, %v", x, got.Elem(), err)
		}
	}
	v, err := mustRun(t, "param x", eval.Vars{"x": place{Secret: "s"}}).Value("x")
	if want := []string{"name", "at", "load", "next"}; err != nil || !slices.Equal(v.Fields(), want) {
		t.Errorf("fields %v, %v", v.Fields(), err)
	}
}

func TestBadParamsAreNamed(t *testing.T) {
	cycle := &place{}
	cycle.Next = cycle
	function, err := mustRun(t, "f(x) = x\nr = {f: f}", nil).Value("r")
	if err != nil {
		t.Fatal(err)
	}
	for want, x := range map[string]any{
		"sites is NaN": math.NaN(), "sites[2] is NaN": []float64{1, math.NaN()},
		"sites[2, 1] is NaN":     [][]float64{{1}, {math.NaN()}},
		"sites is ragged: row 2": [][]float64{{1, 2}, {3}}, "sites is ragged, with": [][]int{{1, 2}, {3}},
		"sites is nil": nil, "sites[1].at[2] is NaN": []place{{At: [2]float64{0, math.NaN()}}},
		"sites has the Go type chan int": make(chan int),
		"sites is 2×2 but has 1":         semifield.Matrix{Rows: 2, Cols: 2, Data: []float64{1}},
		"nested more than 500":           cycle,
		"sites is too large":             int64(1<<53 + 1),
		"sites holds a function":         function,
	} {
		_, err := run(t.Context(), "\nparam sites", eval.Vars{"sites": x})
		if e := scriptError(t, err); !strings.Contains(e.Message, want) || e.Line != 2 {
			t.Errorf("want %q on line 2, got %v", want, err)
		}
	}
	_, err = run(t.Context(), "param sites = 1", eval.Vars{"site": 2})
	if scriptError(t, err).Hint != "did you mean sites?" {
		t.Errorf("a mistyped param gives %v", err)
	}
	if _, err := run(t.Context(), "1/0\nparam sites", nil); !strings.Contains(scriptError(t, err).Message, "sites") {
		t.Errorf("a missing param is not reported before the run: %v", err)
	}
}

func TestDecodeRefusesWhatDoesNotFit(t *testing.T) {
	result := mustRun(t, "half = 0.5; big = 300; v = [1, 2, 3]; f(x) = x", nil)
	targets := map[string]any{
		"half": new(int), "big": new(uint8), "v": new([2]float64), "f": new(any), "absent": new(int),
	}
	for name, target := range targets {
		if err := result.Decode(name, target); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if err := result.Decode("half", 0.5); err == nil {
		t.Error("decoded into something that is not a pointer")
	}
}

func TestInfeasibleSolutionDecodes(t *testing.T) {
	best := struct {
		Status   string
		X        []float64
		Conflict []struct{ Name string }
	}{X: []float64{1}}
	err := mustRun(t, "best = minimize 0 over x[1] subject to a: x <= 0; b: x >= 1 end", nil).Decode("best", &best)
	if err != nil || best.Status != "infeasible" || best.X != nil ||
		len(best.Conflict) != 2 || best.Conflict[1].Name != "b" {
		t.Errorf("got %+v, %v", best, err)
	}
}

func TestHostDataIsCopied(t *testing.T) {
	given := []float64{1, 2}
	scribble := eval.WithFunc("scribble", func(v []float64) []float64 { v[0] = -1; return given })
	result := mustRun(t, "param v\nv[2] = 9\nu = scribble(v)\nu[1] = 8", eval.Vars{"v": given}, scribble)
	get[[]float64](t, result, "v")[0] = -2
	if v := get[[]float64](t, result, "v"); !slices.Equal(given, []float64{1, 2}) || !slices.Equal(v, []float64{1, 9}) {
		t.Errorf("the host has %v and the script %v", given, v)
	}
}

func TestHostFunctions(t *testing.T) {
	type key struct{}
	errClosed := errors.New("closed")
	options := []eval.Option{
		eval.WithFunc("tenant", func(ctx context.Context, parts ...string) string {
			return ctx.Value(key{}).(string) + strings.Join(parts, "")
		}),
		eval.WithFunc("fail", func() error { return errClosed }),
		eval.WithFunc("crash", func(i int) int { return []int{}[i] }),
		eval.WithFunc("nan", math.NaN),
	}
	result, err := run(context.WithValue(t.Context(), key{}, "a"), `s = tenant("b", "c")`, nil, options...)
	if err != nil || get[string](t, result, "s") != "abc" {
		t.Errorf("variadic call with a context: %v", err)
	}
	_, err = run(t.Context(), "f() = fail()\ng() = f()\ng()", nil, options...)
	e := scriptError(t, err)
	if !errors.Is(err, errClosed) || len(e.Stack) != 2 || e.Stack[0].Function != "f" || e.Stack[1].Line != 3 {
		t.Errorf("got %#v", e)
	}
	for src, want := range map[string]string{
		"crash(1)": "crash panicked", "crash(0.5)": "argument 1 of crash",
		"crash()": "needs the argument", "nan()": "the result of nan is NaN",
		"minimize crash(x) over x end": "cannot take an unknown",
	} {
		if _, err := run(t.Context(), src, nil, options...); !strings.Contains(scriptError(t, err).Message, want) {
			t.Errorf("%s: got %v", src, err)
		}
	}
	for _, fn := range []any{3, (func())(nil), func() (int, int) { return 0, 0 }} {
		if _, err := eval.Compile("x", "1", eval.WithFunc("f", fn)); err == nil {
			t.Errorf("registered a %T", fn)
		}
	}
}

func TestSafeByDefault(t *testing.T) {
	for _, src := range []string{`read("a.csv")`, `write("a.csv", 1)`, "clock()"} {
		if _, err := eval.Compile("x", src); err == nil {
			t.Errorf("%s compiles", src)
		}
	}
	draw := func(src string) []float64 { return get[[]float64](t, mustRun(t, src, nil), "v") }
	first := draw("v = rand(3)")
	if !slices.Equal(first, draw("seed(0); v = rand(3)")) || slices.Equal(first, draw("seed(1); v = rand(3)")) {
		t.Error("rand does not follow its seed")
	}
	deps, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, heavy := range []string{"expr-lang", "readline", "gonum", "excelize", "paulmach", "tropic/internal/data"} {
		if strings.Contains(string(deps), heavy) {
			t.Errorf("package eval links %s", heavy)
		}
	}
}

func TestOneProgramOnManyGoroutines(t *testing.T) {
	program, err := eval.Compile("x", `
		param k
		param shared
		P = [0 0; 1 1]
		P[2, 1] = k
		shared.v[1] = k
		best = minimize max(rectilinear(x, P)) over x[2] end
		print(2 * best.value - 1, shared.v[1])`)
	if err != nil {
		t.Fatal(err)
	}
	once := mustRun(t, `
		r = {v: [0, 0]}; r.v[2] = 1
		lazy = minimize max(rectilinear(x, [0 0 0; 2 2 2])) over x[3] end
		function bumped(k)
		  copy = r
		  copy.v[1] = k + lazy.upper[1]
		  return copy.v[1]
		end`, nil)
	shared, err := once.Value("r")
	if err != nil {
		t.Fatal(err)
	}
	var wg sync.WaitGroup
	for k := range 8 {
		wg.Go(func() {
			var out strings.Builder
			digit := string(rune('0' + k))
			_, err := program.Run(t.Context(), eval.Vars{"k": k, "shared": shared}, eval.WithOutput(&out))
			if err != nil || out.String() != digit+" "+digit+"\n" {
				t.Errorf("run %d printed %q, %v", k, out.String(), err)
			}
			if v, err := once.Call(t.Context(), "bumped", k-2); err != nil || v.String() != digit {
				t.Errorf("call %d gave %v, %v", k, v, err)
			}
		})
	}
	wg.Wait()
}

func TestLazyFieldsOutliveTheContext(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
	result, err := run(ctx, "best = minimize max(rectilinear(x, [0 0 0; 2 2 2])) over x[3] end", nil)
	cancel()
	if err != nil {
		t.Fatal(err)
	}
	if best := get[struct{ Upper []float64 }](t, result, "best"); !slices.Equal(best.Upper, []float64{2, 2, 2}) {
		t.Errorf("got %+v", best)
	}
}

func TestSessionKeepsItsState(t *testing.T) {
	session, err := eval.NewSession()
	if err != nil {
		t.Fatal(err)
	}
	if err := session.Set("cap", 5); err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		input string
		fails bool
	}{
		{"param cap = 1", false},
		{"f(x) = x + later", false},
		{"later = 2; g(n) = 1 / n; g(0); later = 3", true},
		{"using mintimes; y = f(cap)", false},
	} {
		if err := session.Run(t.Context(), "input", step.input); (err != nil) != step.fails {
			t.Fatalf("%s: %v", step.input, err)
		}
	}
	if y, err := session.Value("y"); err != nil || y.String() != "7" || session.Semifield() != semifield.MinTimes {
		t.Errorf("y is %v under %v, %v", y, session.Semifield(), err)
	}
	if err := session.Run(t.Context(), "input", "y = 0\nfor i in 1:3"); !errors.Is(err, eval.ErrIncomplete) {
		t.Errorf("an open loop gives %v", err)
	}
	if names := session.Names(); !slices.Equal(names, []string{"cap", "f", "g", "later", "y"}) {
		t.Errorf("the variables are %v", names)
	}
}

func TestLongQuotesAndSortsMatchTheLibrary(t *testing.T) {
	long := strings.Repeat("θ⊕\n𝟘\"", 30_000)
	result := mustRun(t, `param s; quoted = format("%q", s); v = floor(1e4 * rand(300001)); sorted = sort(v)`,
		eval.Vars{"s": long})
	if get[string](t, result, "quoted") != strconv.Quote(long) {
		t.Error("a long string is quoted wrongly")
	}
	want := slices.Sorted(slices.Values(get[[]float64](t, result, "v")))
	if !slices.Equal(get[[]float64](t, result, "sorted"), want) {
		t.Error("a long vector is sorted wrongly")
	}
}
