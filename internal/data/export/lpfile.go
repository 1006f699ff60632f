package export

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// The program's own names have a dot, which no name from a script keeps.
const objectiveVariable, auxiliaryVariables, auxiliaryRows = "obj.value", "aux.", "aux.row"

// lpFile is the text of a linear program. Its variables are the problem's coordinates, the objective's value, and
// then the auxiliary ones.
type lpFile struct {
	value.TextBuilder
	ledger  *budget.Ledger
	problem *symbolic.Problem
	// named holds the names of the variables before the auxiliary ones.
	named     []string
	variables int
	// stems maps the script's names to the file's, and taken holds the latter with the number of rows under each.
	stems   map[string]string
	taken   map[string]int
	hasRows bool
}

func newLPFile(meter budget.Meter, problem *symbolic.Problem) *lpFile {
	f := &lpFile{
		TextBuilder: value.TextBuilder{Meter: meter}, ledger: budget.NewLedger(meter),
		problem: problem, variables: problem.Dim + 1,
		stems: map[string]string{auxiliaryRows: auxiliaryRows}, taken: map[string]int{},
	}
	f.Write("\\ ", objectiveVariable, " bounds every term of the objective, and each ",
		auxiliaryVariables, "N stands for an abs or a max.\n")
	if problem.Logarithmic {
		f.Write("\\ The variables and the objective are the natural logarithms of the script's: " +
			"take exp of the results.\n")
	}
	for _, u := range problem.Unknowns {
		f.declare(u)
	}
	f.named = append(f.named, objectiveVariable)
	f.Write(problem.Word("Minimize", "Maximize"), "\n obj: ", objectiveVariable, "\nSubject To\n")
	return f
}

func (f *lpFile) declare(u symbolic.Unknown) {
	stem := f.stem(u.Name)
	if stem != u.Name {
		f.Write("\\ ", stem, " is the unknown ", fmt.Sprintf("%+.40q", u.Name), ".\n")
	}
	if u.Shape.Rank == value.Scalar {
		f.named = append(f.named, stem)
		return
	}
	for i := 0; i < u.Shape.Rows && f.Check(f.ledger.Take(48+len(stem))); i++ {
		f.named = append(f.named, numbered(stem, i+1))
	}
}

func numbered(stem string, n int) string { return stem + "(" + strconv.Itoa(n) + ")" }

// stem returns the file's name for one of the script's: plain ASCII, unlike any other, and no keyword or exponent.
func (f *lpFile) stem(name string) string {
	const longest = 64
	if stem, known := f.stems[name]; known {
		return stem
	}
	stem := strings.Map(func(r rune) rune {
		if (r >= 'a' && r <= 'z') || (r >= 'A' && r <= 'Z') || (r >= '0' && r <= '9') {
			return r
		}
		return '_'
	}, name)
	if stem = stem[:min(len(stem), longest)]; isReserved(strings.ToLower(stem)) {
		stem = "_" + stem
	}
	if _, clash := f.taken[stem]; clash {
		stem += "." + strconv.Itoa(len(f.stems))
	}
	f.stems[name], f.taken[stem] = stem, 0
	return stem
}

func isReserved(name string) bool {
	const keywords = "min max minimize minimise minimum maximize maximise maximum subject such st bound bounds free " +
		"gen general generals int integer integers bin binary binaries semi semis sos obj aux"
	return strings.HasPrefix(name, "e") || strings.HasPrefix(name, "inf") || strings.HasPrefix(name, "nan") ||
		slices.Contains(strings.Fields(keywords), name)
}

// rowName returns the next name under a label.
func (f *lpFile) rowName(label string) string {
	stem := f.stem(label)
	f.taken[stem]++
	return numbered(stem, f.taken[stem])
}

func (f *lpFile) variableName(i int) string {
	if i < len(f.named) {
		return f.named[i]
	}
	return auxiliaryVariables + strconv.Itoa(i-len(f.named)+1)
}

// row writes the row that keeps a function at most 0.
func (f *lpFile) row(name string, function expr.Tangent) {
	const perLine = 4 // some readers stop at 510 characters
	switch {
	case math.IsInf(function.Const, -1):
		return
	case math.IsInf(function.Const, 1):
		function = expr.Tangent{Const: 1} // the format has no infinite bound on a row, and this one cannot hold either
	}
	f.hasRows = true
	f.Write(" ", name, ":")
	if len(function.Dir) == 0 {
		f.Write(" 0 ", objectiveVariable)
	}
	for k, c := range function.Dir {
		if k > 0 && k%perLine == 0 {
			f.Write("\n  ")
		}
		f.term(c.Value, f.variableName(c.Var))
	}
	f.Write(" <= ", f.number(-function.Const), "\n")
}

func (f *lpFile) term(coefficient float64, variable string) {
	if coefficient < 0 {
		f.Write(" - ")
	} else {
		f.Write(" + ")
	}
	if size := math.Abs(coefficient); size != 1 {
		f.Write(f.number(size), " ")
	}
	f.Write(variable)
}

func (f *lpFile) number(x float64) string {
	if math.IsNaN(x - x) {
		f.Check(fault.New("the problem's numbers are too large to write as a linear program").
			Try("choose units that bring the weights and coordinates nearer to 1"))
	}
	return value.ExactNumber(x)
}

func (f *lpFile) finish() (string, error) {
	if !f.hasRows {
		f.row(f.rowName(auxiliaryRows), expr.Tangent{}) // the format wants at least one
	}
	f.Write("Bounds\n")
	for i := 0; i < f.variables && f.Err == nil; i++ {
		f.Write(" ", f.variableName(i), " free\n")
	}
	f.Write("End\n")
	return f.Finish()
}
