package eval_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/tropic-lang/tropic/lang/eval"
)

func Example() {
	program, err := eval.Compile("depot.trop", `
		param P
		param cap = inf
		best = minimize max(rectilinear(x, P)) over x[2]
		subject to
		  rectilinear(x, P) <= cap
		end`)
	if err != nil {
		log.Fatal(err)
	}
	result, err := program.Run(context.Background(), eval.Vars{"P": [][]float64{{0, 0}, {10, 2}}, "cap": 40})
	if err != nil {
		log.Fatal(err)
	}
	var best struct {
		Status string
		Value  float64
		X      []float64
	}
	if err := result.Decode("best", &best); err != nil {
		log.Fatal(err)
	}
	fmt.Println(best.Status, best.Value, best.X)
	// Output: optimal 6 [5 1]
}

func ExampleWithFunc() {
	toll := func(km float64) (float64, error) {
		if km < 0 {
			return 0, errors.New("negative distance")
		}
		return 2 + km/10, nil
	}
	program, err := eval.Compile("toll.trop", "toll(30)\ntoll(-1)", eval.WithFunc("toll", toll))
	if err != nil {
		log.Fatal(err)
	}
	_, err = program.Run(context.Background(), nil, eval.WithOutput(os.Stdout))
	fmt.Println(err)
	// Output:
	// 5
	// toll.trop:2:1: toll failed: negative distance
}

func ExampleWithLimits() {
	limits := eval.Limits{Steps: 1e6, Memory: 64 << 20}
	program, err := eval.Compile("spin.trop", "while true\nend", eval.WithLimits(limits))
	if err != nil {
		log.Fatal(err)
	}
	_, err = program.Run(context.Background(), nil)
	fmt.Println(errors.Is(err, eval.ErrSteps))
	// Output: true
}

func ExampleResult_Call() {
	program, err := eval.Compile("next.trop", "A = [3 7; 2 4]\nnext(x) = A ⊗ x")
	if err != nil {
		log.Fatal(err)
	}
	result, err := program.Run(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Call(context.Background(), "next", []int{1, 0}))
	// Output: [7, 4] <nil>
}

func ExampleSession() {
	session, err := eval.NewSession(eval.WithOutput(os.Stdout))
	if err != nil {
		log.Fatal(err)
	}
	for _, input := range []string{"using minplus", "3 ⊕ 5", "ans ⊗ 10"} {
		if err := session.Run(context.Background(), "input", input); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// 3
	// 13
}

func ExampleError_Report() {
	program, err := eval.Compile("rank.trop", "third(v) = v[3]\nthird([1, 2])")
	if err != nil {
		log.Fatal(err)
	}
	_, err = program.Run(context.Background(), nil)
	if mistake, ok := errors.AsType[*eval.Error](err); ok {
		fmt.Println(mistake.Report())
	}
	// Output:
	// rank.trop:1:13: index 3 is out of range: this vector has 2 entries
	//     third(v) = v[3]
	//                 ^^^
	// hint: the last is [end]; to grow an array, write v = append(v, x)
	//   in third, called at rank.trop:2:1
}
