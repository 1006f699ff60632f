package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// Rules say how cells become numbers.
type Rules struct {
	// Decimal is the decimal mark, or 0 to find it from the cells.
	Decimal Mark
	// Separator is what the file has between cells, if anything. It hints at the mark.
	Separator string
	// Missing lists the texts that stand for a blank, and Text the columns that stay text.
	Missing, Text []string
}

// Tally counts cells by the marks under which they are numbers.
type Tally [readings]int

// Add counts a trimmed cell.
func (t *Tally) Add(text string) {
	_, r := scan(text)
	t[r]++
}

// survey is what one pass over a column finds.
type survey struct {
	Tally
	filled, booleans int
	// numbers holds each cell's value under the point, or NaN.
	numbers []float64
}

func (s *survey) isNumeric() bool {
	return s.Tally[identifier] == 0 && (2*s.Tally[notNumber] < s.filled || s.filled == 0)
}

func (d *draft) kind(i int) Kind {
	if i < len(d.kinds) {
		return d.kinds[i]
	}
	return Untyped
}

// survey reads every cell with a decimal point, which is nearly always right.
func (d *draft) survey(ledger *budget.Ledger) (*survey, error) {
	if err := ledger.Take(8 * len(d.ends)); err != nil {
		return nil, err
	}
	s := &survey{numbers: make([]float64, len(d.ends))}
	for i := range d.ends {
		if err := ledger.Spend(32); err != nil {
			return nil, err
		}
		text := Trim(d.at(i))
		if text == "" || d.kind(i) == Uncalculated {
			s.numbers[i] = math.NaN()
			continue
		}
		x, r := scan(text)
		switch kind := d.kind(i); {
		case kind == Boolean:
			s.booleans++
		case kind == Number && r != notNumber && r != identifier:
			r = either
		}
		s.numbers[i] = x
		s.Tally[r]++
		s.filled++
	}
	return s, nil
}

// withoutMissing returns the cells, with those that stand for a blank emptied.
func (r Rules) withoutMissing(ledger *budget.Ledger, all texts) (kept texts, err error) {
	for i := 0; i < len(all.ends) && err == nil; i++ {
		text := all.at(i)
		if slices.Contains(r.Missing, Trim(text)) {
			text = ""
		}
		if err = kept.add(ledger, text); err == nil {
			err = ledger.Spend(16 + 4*len(r.Missing))
		}
	}
	ledger.Release(all.size())
	return kept, err
}

func (r Rules) decide(
	ledger *budget.Ledger, drafts []*draft, asText []bool, warn func(string),
) (_ []*column, err error) {
	columns, surveys := make([]*column, len(drafts)), make([]*survey, len(drafts))
	var file Tally
	for j, d := range drafts {
		if len(r.Missing) > 0 {
			if d.texts, err = r.withoutMissing(ledger, d.texts); err != nil {
				return nil, err
			}
		}
		s, err := d.survey(ledger)
		if err != nil {
			return nil, err
		}
		if s.isNumeric() && !asText[j] {
			surveys[j] = s
			for reading, count := range s.Tally {
				file[reading] += count
			}
			continue
		}
		ledger.Release(8 * len(s.numbers))
		if s.booleans < s.filled || asText[j] {
			columns[j] = &column{texts: d.texts}
		} else if columns[j], err = d.booleans(ledger); err != nil {
			return nil, err
		}
	}
	for j, s := range surveys {
		if s == nil {
			continue
		}
		mark := r.Mark(&s.Tally, &file)
		if r.Decimal == 0 && s.Tally[pointDoubt]+s.Tally[commaDoubt] > 0 && s.Tally[pointOnly]+s.Tally[commaOnly] == 0 {
			if mark, err = r.reconsider(ledger, drafts[j], mark, warn); err != nil {
				return nil, err
			}
		}
		if columns[j], err = drafts[j].numeric(ledger, s, mark); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// reconsider checks a mark that a column's own cells do not show. Coordinates are often pasted with their decimal
// points into a sheet whose points part thousands, and semicolons are the sign of such a sheet.
func (r Rules) reconsider(ledger *budget.Ledger, d *draft, mark Mark, warn func(string)) (Mark, error) {
	var groups grouping
	for i := range d.ends {
		if err := ledger.Spend(32); err != nil {
			return 0, err
		}
		if d.kind(i) == Untyped {
			groups.add(Trim(d.at(i)))
		}
	}
	againstSeparator := mark == Point && r.Separator == ";"
	switch likely := groups.isLikely(mark); {
	case likely && againstSeparator:
		return 0, nil
	case likely || (againstSeparator && groups.isPossible(mark)):
		remedy := fmt.Sprintf("if so, %s; if not, give decimal = %q", groupedRemedy(d.name, mark.other()), string(mark))
		warn(groups.warning("column "+d.name, mark, remedy))
	}
	return mark, nil
}

// Mark returns a column's decimal mark, or 0 if it is in doubt. The column's own cells count first,
// and then the file's.
func (r Rules) Mark(own, file *Tally) Mark {
	points, commas := own[pointOnly], own[commaOnly]+own[dotted]
	switch {
	case r.Decimal != 0:
		return r.Decimal
	case commas > points && own[dotted] == 0 && own[pointDoubt] > commas && r.Separator != ";":
		// One slip such as 52,1 must not turn every 52.125 into thousands.
		return 0
	case commas > points:
		return Comma
	case points > 0 || own[pointDoubt]+own[commaDoubt] == 0:
		return Point
	case file[pointOnly] > 0 && file[commaOnly] > 0:
		return 0
	case file[pointOnly] > 0:
		return Point
	case file[commaOnly] > 0 && (own[pointDoubt] == 0 || r.Separator == ";" || r.Separator == "\t"):
		return Comma
	case file[commaOnly] == 0 && own[commaDoubt] == 0 && r.Separator != ";" &&
		(r.Separator != "\t" || file[commaDoubt] == 0):
		// There is no reason to doubt a plain 1.234 unless something hints at a decimal comma.
		return Point
	}
	return 0
}

// Parse reads trimmed text with m as the decimal mark. If m is 0, it refuses text whose value depends on the mark.
func (m Mark) Parse(text string) (float64, bool) {
	x, r := scan(text)
	switch {
	case r == either || (m == Point && r == pointDoubt) || (m != Comma && r == pointOnly):
		return x, true
	case m == 0 && (r == commaOnly || r == dotted):
		return ParseNumber(text, Comma)
	case m == 0 && r == identifier:
		return ParseNumber(text, Point)
	case m == 0:
		return 0, false
	}
	return ParseNumber(text, m)
}

func (d *draft) numeric(ledger *budget.Ledger, s *survey, mark Mark) (*column, error) {
	for i := 0; i < len(s.numbers) && mark != Point; i++ {
		if err := ledger.Spend(64); err != nil {
			return nil, err
		}
		if d.kind(i) == Number {
			continue
		}
		var ok bool
		if s.numbers[i], ok = mark.Parse(Trim(d.at(i))); !ok {
			s.numbers[i] = math.NaN()
		}
	}
	c := numericColumn(s.numbers)
	c.mark = mark
	if c.firstFlaw >= 0 {
		c.texts = d.texts
	}
	return c, nil
}

func (d *draft) booleans(ledger *budget.Ledger) (*column, error) {
	if err := ledger.Take(valueBytes * len(d.ends)); err != nil {
		return nil, err
	}
	values := make([]value.Value, len(d.ends))
	for i := range values {
		values[i] = value.Nothing
		if d.kind(i) == Boolean {
			values[i] = value.Boolean(d.at(i) == "true")
		}
	}
	return &column{values: values}, nil
}
