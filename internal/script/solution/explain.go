package solution

import (
	"fmt"
	"math"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve"
	"github.com/tropic-lang/tropic/internal/solve/convex"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// lesson is a derivation being written, in numbered steps.
type lesson struct {
	*Solution
	out   value.TextBuilder
	steps int
}

func (l *lesson) step(format string, args ...any) {
	l.steps++
	l.out.Write(fmt.Sprintf("\n%d. ", l.steps), fmt.Sprintf(format, args...), "\n")
}

func (l *lesson) line(text string) {
	l.out.Write("     ", strings.ReplaceAll(text, "\n", "\n     "), "\n")
}

func (l *lesson) vector(name string, v []float64) { l.line(name + " = " + value.FormatNumbers(v)) }

func (l *lesson) matrix(name string, m semifield.Matrix) {
	if text, err := value.Format(l.out.Meter, value.MatrixOf(m), true); l.out.Check(err) {
		l.line(name + " = " + strings.ReplaceAll(text, "\n", "\n"+strings.Repeat(" ", len(name)+3)))
	}
}

// Explain returns the derivation with this problem's numbers, for a reader to check by hand.
func (s *Solution) Explain(meter budget.Meter) (string, error) {
	l := &lesson{Solution: s, out: value.TextBuilder{Meter: meter}}
	l.out.Write("Method: ", string(s.Method), ", ", methodNotes[s.Method], ".\n")
	if s.Problem.Logarithmic {
		l.out.Write("Every number and unknown below is the logarithm of the script's.\n")
	}
	d, err := s.Derivation(meter)
	switch {
	case err != nil:
		return "", err
	case d != nil:
		l.closedForm(d)
	case s.Status == solve.Optimal:
		l.cuts()
	case s.Status == solve.Unbounded:
		l.step("From a feasible point, there is a direction in which no constraint is ever reached and the objective keeps falling.")
	}
	if s.Status == solve.Infeasible {
		l.step("So these cannot hold together, though they can once any one is dropped:")
		l.line((&sheet{s.itemLines(s.unpricedConflict(), false)}).String())
		l.line("shortfall " + s.shortfallInWords())
	}
	return l.out.Finish()
}

func (l *lesson) closedForm(d *solve.Derivation) {
	l.coordinates(d)
	if l.Method == solve.Spectral {
		l.step("The constraints, and the objective's terms in two coordinates at the level θ, say B ⊗ y <= y and s <= y <= t.")
	} else {
		l.step("The constraints say B ⊗ y <= y and s <= y <= t, where s and t gather the caps and the bounds.")
	}
	l.matrix("B", d.B)
	l.vector("s", d.S)
	l.vector("t", d.T)
	switch l.Status {
	case solve.Unbounded:
		l.step("No chain of inequalities leads through a term of the objective back to its start, so nothing bounds θ from below.")
	case solve.Infeasible:
		l.step("They need Tr(B) <= 0 and t⁻ ⊗ B* ⊗ s <= 0, but this chain of them adds up to a contradiction:")
		l.chain(d.Cycle)
	default:
		l.optimum(d)
	}
}

func (l *lesson) coordinates(d *solve.Derivation) {
	if l.IsUnscaled() {
		var names []string
		for _, u := range l.Problem.Unknowns {
			names = append(names, u.Name)
		}
		l.step("No change of coordinates is needed: y = (%s).", strings.Join(names, ", "))
		return
	}
	if d.Rotated {
		l.step("Turn the plane by 45°, which makes rectilinear distance Chebyshev distance, with a scale c on each new axis.")
	} else {
		l.step("Scale each coordinate by its c, so that every constraint bounds a coordinate or a difference of two.")
	}
	l.vector("c", d.Scales)
	for i, c := range d.Scales[:min(len(d.Scales), mostListed)] {
		z := convex.Linear{{Var: i, Value: c}}
		if d.Rotated {
			z = convex.Linear{{Var: 0, Value: float64(1-2*i) * c}, {Var: 1, Value: c}}
		}
		l.line(fmt.Sprintf("y[%d] = %s", i+1, l.affine(z, 0)))
	}
}

func (l *lesson) optimum(d *solve.Derivation) {
	family, err := l.Family(l.out.Meter)
	if !l.out.Check(err) {
		return
	}
	l.step("They can hold, since Tr(B) <= 0 and t⁻ ⊗ B* ⊗ s <= 0.")
	l.matrix("B*", family.Star)
	l.step("The minimum θ is the greatest term of the closed form. Each term is a closed chain of inequalities; the greatest is:")
	l.chain(d.Cycle)
	l.step("At this θ, the objective's terms in one coordinate say q <= y <= r.")
	l.vector("q", d.Q)
	l.vector("r", d.R)
	l.step("The optima are y = B* ⊗ u, for q ⊕ s <= u <= ((r⁻ ⊕ t⁻) ⊗ B*)⁻:")
	l.line(value.FormatNumbers(family.Lower) + " <= u <= " + value.FormatNumbers(family.Upper))
	if !l.IsUnscaled() {
		l.step("The unknowns are the ordinary product of this matrix and y.")
		l.matrix("map", family.Map)
	}
	if optima, err := l.Optima(l.out.Meter); l.out.Check(err) {
		l.step("The midpoint of a low and a high optimum is %s.", value.FormatNumbers(optima.Point))
	}
}

// chain writes a cycle's inequalities, and what their sum says.
func (l *lesson) chain(cycle []solve.Step) {
	var t sheet
	var gaps, shares, rates []string
	gap := 0.0
	for _, step := range cycle {
		offset, share := step.Offset, ""
		if step.Constraint {
			offset += step.Addend / step.Weight
		} else {
			share = fmt.Sprintf(" + (%s - θ)/%s", value.FormatNumber(step.Addend), value.FormatNumber(step.Weight))
			shares = append(shares, parenthesized(step.Addend)+"/"+value.FormatNumber(step.Weight))
			rates = append(rates, "1/"+value.FormatNumber(step.Weight))
		}
		from := value.FormatNumber(offset)
		if step.From != solve.Ground {
			from = node(step.From) + signed(offset)
		}
		t.add(l.Name(step.Ref), node(step.To)+" >= "+from+share)
		gaps, gap = append(gaps, parenthesized(offset)), gap+offset
	}
	l.line(t.String())
	if rates == nil {
		l.line(fmt.Sprintf("Their sum is 0 >= %s = %s.", strings.Join(gaps, " + "), value.FormatNumber(gap)))
		return
	}
	l.line("In their sum the y cancel, which leaves")
	l.line(fmt.Sprintf("θ = (%s) / (%s) = %s", strings.Join(append(gaps, shares...), " + "), strings.Join(rates, " + "), value.FormatNumber(l.Value)))
}

func node(i int) string {
	if i == solve.Ground {
		return "0"
	}
	return fmt.Sprintf("y[%d]", i+1)
}

func parenthesized(v float64) string {
	if v < 0 {
		return "(" + value.FormatNumber(v) + ")"
	}
	return value.FormatNumber(v)
}

func signed(v float64) string {
	if v < 0 {
		return " - " + value.FormatNumber(-v)
	}
	return " + " + value.FormatNumber(v)
}

// affine writes dir·x + constant with the script's names.
func (l *lesson) affine(dir convex.Linear, constant float64) string {
	text := ""
	for _, c := range dir {
		if text += signed(c.Value) + "*"; math.Abs(c.Value) == 1 {
			text = strings.TrimSuffix(text, "1*")
		}
		text += l.Problem.Coordinate(c.Var)
	}
	if constant != 0 || text == "" {
		text += signed(constant)
	}
	if rest, negative := strings.CutPrefix(text, " - "); negative {
		return "-" + rest
	}
	return strings.TrimPrefix(text, " + ")
}

// cuts writes the linear method's proof.
func (l *lesson) cuts() {
	l.step("Each line is a linear piece of a term, which the objective is never below, or of a constraint, which is never above 0.")
	var t sheet
	for _, cut := range l.Cuts() {
		t.add(l.Name(cut.Ref), value.FormatNumber(cut.Multiplier)+"\t× ("+l.affine(cut.Dir, cut.Const)+")")
	}
	l.line(t.String())
	l.step("In their sum the unknowns cancel, which leaves θ = %s: no feasible point does better.", value.FormatNumber(l.Value))
	if optima, err := l.Optima(l.out.Meter); l.out.Check(err) {
		l.step("The optima are the feasible points that reach θ, such as %s.", value.FormatNumbers(optima.Point))
		l.vector("lower", optima.Lower)
		l.vector("upper", optima.Upper)
	}
}
