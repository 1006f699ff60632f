package symbolic

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/script/value"
)

// readObjective returns what the model minimizes, once the reading is settled.
func (b *Block) readObjective() *Form {
	if b.problem.Maximizes && b.objective.raw {
		return b.read(b.objective).negated()
	}
	return b.read(b.objective)
}

// Signed gives a value of the model's objective, or a change in it, the sign that it has in the script.
func (p *Problem) Signed(v float64) float64 {
	if p.Maximizes {
		return 0 - v // unlike -v, this is never -0
	}
	return v
}

// Word returns the word for a minimize block or the one for a maximize block, whichever the problem is.
func (p *Problem) Word(minimizing, maximizing string) string {
	if p.Maximizes {
		return maximizing
	}
	return minimizing
}

// LeastTerm is [GreatestTerm] for the min of the numbers.
func LeastTerm(v value.Value) (value.Value, bool) {
	shape, numbers, ok := value.Numbers(v)
	if !ok {
		return v, false
	}
	negatives := slices.Clone(numbers)
	for i := range negatives {
		negatives[i] = -negatives[i]
	}
	greatest, ok := GreatestTerm(value.Shaping(shape, negatives))
	if !ok {
		return v, false
	}
	return value.Of(formOf(greatest).negated()), true
}
