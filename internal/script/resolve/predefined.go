package resolve

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/lang/parser"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Constants are the names that stand for numbers.
var Constants = []string{"inf", "zero", "ε", "𝟘", "one", "𝟙", "pi"}

// Constant returns the number that one of the [Constants] stands for in a semifield.
func Constant(name string, field semifield.Semifield) (float64, bool) {
	switch name {
	case "inf":
		return math.Inf(1), true
	case "pi":
		return math.Pi, true
	case "zero", "ε", "𝟘":
		return field.Zero(), true
	case "one", "𝟙":
		return field.One(), true
	}
	return 0, false
}

// Number returns the value of a numeric literal, or of a constant that no variable hides, with its sign.
func (r *Result) Number(node parser.Expr, field semifield.Semifield) (float64, bool) {
	switch e := node.(type) {
	case *parser.Number:
		return e.Value, true
	case *parser.Name:
		x, ok := Constant(e.Text, field)
		return x, ok && r.Bindings[e].Kind == Predefined
	case *parser.Unary:
		if _, nested := e.X.(*parser.Unary); e.Op == parser.Sub && !nested {
			x, ok := r.Number(e.X, field)
			return -x, ok
		}
	}
	return 0, false
}

func (r *Result) isNumber(node parser.Expr) bool {
	_, is := r.Number(node, semifield.MaxPlus)
	return is
}

var semifields = []semifield.Semifield{
	semifield.MaxPlus, semifield.MinPlus, semifield.MaxTimes, semifield.MinTimes, semifield.MaxMin, semifield.MinMax,
}

// SemifieldNames returns the words that may follow using.
func SemifieldNames() (names []string) {
	for _, field := range semifields {
		names = append(names, field.String())
	}
	return names
}

func (r *resolver) using(s *parser.Using) {
	for _, field := range semifields {
		if field.String() == s.Semifield.Text {
			r.Semifields[s] = field
			return
		}
	}
	r.report(s.Semifield, fault.New("there is no semifield %s", s.Semifield.Text).
		Try("write using maxplus, minplus, maxtimes, mintimes, maxmin or minmax"))
}
