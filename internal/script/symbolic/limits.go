package symbolic

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// The model has only the difference of a constraint's sides. Where there are no prices to tell which constraints bind,
// a block keeps the sides of the labelled ones too.

// Use is the two sides of an entry of a constraint, at some point.
type Use struct {
	model.Ref
	Lesser, Greater float64
	// IsFloor says that the lesser side is the limit.
	IsFloor bool
}

// logicalWord finds constraints whose sides in the model are truth values, and not what the script compares.
var logicalWord = regexp.MustCompile(`\b(or|not|any|all)\b`)

// keepsSides reports whether a statement sets a limit that a summary should tell the use of.
func (b *Block) keepsSides(s *Statement) bool {
	return s.Label != "" && (b.problem.Choice != nil || b.problem.HasWholeUnknowns()) &&
		strings.ContainsAny(s.Text, "<>≤≥") && !logicalWord.MatchString(s.Text)
}

// VisitUses gives the sides of each labelled inequality when the unknowns are x, if the block kept them.
func (p *Problem) VisitUses(meter budget.Meter, x []float64, visit func(Use)) error {
	ev := expr.NewEvaluator(meter, p.Dim)
	copy(ev.X, x)
	for part, c := range p.constraints {
		for k := 0; k < len(c.sides) && c.first == 0 && ev.Err == nil; k++ {
			sides, start, end := c.sides[k], c.runs[k].start, c.count
			if k+1 < len(c.runs) {
				end = c.runs[k+1].start
			}
			if p.hasHidden(sides.lesser) || p.hasHidden(sides.greater) {
				continue
			}
			if err := meter.Reserve(16 * float64(end-start)); err != nil {
				return err
			}
			lesser, greater := sides.lesser.valuesAt(ev), sides.greater.valuesAt(ev)
			isFloor := sides.lesser.isFixed() && !sides.greater.isFixed()
			for at := start; at < end && ev.Err == nil; at++ {
				for at >= p.constraints[part].first+p.Constraints[part].Len {
					part++
				}
				ref := model.Ref{Constraint: true, Part: part, Entry: at - p.constraints[part].first}
				visit(Use{ref, lesser[(at-start)%len(lesser)], greater[(at-start)%len(greater)], isFloor})
			}
		}
	}
	return ev.Err
}

// hasHidden reports whether a form has a coordinate that is no unknown's, and so may only bound what the script wrote.
func (p *Problem) hasHidden(f *Form) bool {
	isHidden := func(c expr.Coef) bool {
		u := p.unknownAt(c.Var)
		return c.Var >= u.First+u.Coordinates().Size()
	}
	for _, part := range f.parts {
		for node := range part.All {
			if slices.ContainsFunc(node.Dir, isHidden) {
				return true
			}
		}
	}
	return false
}

// valuesAt returns the form's entries at the evaluator's point.
func (f *Form) valuesAt(ev *expr.Evaluator) (values []float64) {
	for _, part := range f.parts {
		ev.Scan(part, func(_ int, block []float64) { values = append(values, block...) })
	}
	for k := 0; k < len(values) && f.concave; k++ {
		values[k] = -values[k]
	}
	return values
}

// WithTerms returns the problem with other terms, whose entries are numbered as the objective's.
func (p *Problem) WithTerms(terms []*expr.Expr) *Problem {
	other := *p
	other.Terms, other.terms = nil, nil
	other.addParts(terms, caption{name: p.terms[0].name, origin: p.terms[0].origin, count: expr.Count(terms)})
	return &other
}
