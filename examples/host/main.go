// Command host sites a depot by a rule that is written in tropic. An argument names a rule to use
// instead of the built-in one.
package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/tropic-lang/tropic/lang/eval"
)

//go:embed rule.trop
var defaultRule string

type customer struct {
	Name    string
	Place   [2]float64
	Urgency float64
}

var customers = []customer{
	{"Harbour", [2]float64{0, 0}, 1},
	{"Mill", [2]float64{10, 2}, 2},
	{"Heath", [2]float64{4, 9}, 1},
}

// delay stands for something that only the host knows.
func delay(name string) (float64, error) {
	minutes, known := map[string]float64{"Harbour": 3, "Mill": 0, "Heath": 5}[name]
	if !known {
		return 0, fmt.Errorf("no customer is called %q", name)
	}
	return minutes, nil
}

func main() {
	name, rule := "rule.trop", defaultRule
	if len(os.Args) > 1 {
		text, err := os.ReadFile(os.Args[1])
		if err != nil {
			log.Fatal(err)
		}
		name, rule = os.Args[1], string(text)
	}
	err := site(name, rule)
	if mistake, ok := errors.AsType[*eval.Error](err); ok {
		log.Fatal(mistake.Report())
	} else if err != nil {
		log.Fatal(err)
	}
}

func site(name, rule string) error {
	limits := eval.Limits{Steps: 1e6, Memory: 64 << 20}
	program, err := eval.Compile(name, rule, eval.WithFunc("delay", delay), eval.WithLimits(limits))
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()
	for _, reach := range []float64{15, 5} {
		result, err := program.Run(ctx, eval.Vars{"customers": customers, "reach": reach})
		if err != nil {
			return err
		}
		var best struct {
			Status           string
			Value, Shortfall float64
			X                []float64
		}
		if err := result.Decode("best", &best); err != nil {
			return err
		}
		if best.Status == "optimal" {
			fmt.Printf("within %g km: build at %v, and nobody waits over %g minutes\n", reach, best.X, best.Value)
		} else {
			fmt.Printf("within %g km: %s, short by %g km\n", reach, best.Status, best.Shortfall)
		}
	}
	return nil
}
