package table

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
)

// Unmatched is what a join does with a row that has no match.
type Unmatched uint8

// The choices.
const (
	Refuse Unmatched = iota
	Drop
	LeaveBlank
)

// Join returns each row of t with the other columns of the row of b that has the same key.
func (t *Table) Join(meter budget.Meter, b *Table, on []string, unmatched Unmatched) (*Table, error) {
	ledger := budget.NewLedger(meter)
	left, leftErr := t.partition(ledger, on...)
	right, rightErr := b.partition(ledger, on...)
	if err := cmp.Or(leftErr, rightErr, ledger.Take(16*t.Len())); err != nil {
		return nil, err
	}
	matches, err := match(left, right)
	if err != nil {
		return nil, err
	}
	var kept, partners []int
	for i, part := range left.partOf {
		if matches[part] == noRow && unmatched == Refuse {
			return nil, errUnmatched(left, right, matches, i)
		}
		if matches[part] != noRow || unmatched == LeaveBlank {
			kept, partners = append(kept, i), append(partners, matches[part])
		}
	}
	joined, leftErr := t.pick(ledger, kept)
	added, rightErr := b.pick(ledger, partners)
	if err := cmp.Or(leftErr, rightErr); err != nil {
		return nil, err
	}
	names, taken := slices.Clone(t.names), maps.Clone(t.folded)
	for j, c := range added.columns {
		if slices.Contains(right.columns, j) {
			continue
		}
		name := b.names[j]
		for n := 2; isTaken(taken, name); n++ {
			name = b.names[j] + "_" + strconv.Itoa(n)
		}
		taken[fold(name)] = j
		c.from = new(added.provenance(j))
		names, joined.columns = append(names, name), append(joined.columns, c)
	}
	joined.heading = newHeading(t.source, names)
	return joined, ledger.Settle()
}

func isTaken(folded map[string]int, name string) bool {
	_, taken := folded[fold(name)]
	return taken
}

// match returns the row of right for each part of left, or noRow. A blank matches nothing.
func match(left, right *partition) ([]int, error) {
	matches := make([]int, len(left.parts))
	for k, part := range left.parts {
		key, _ := left.key(part[0]) // the partition has read every key
		found, known := right.positions[key]
		matches[k] = noRow
		if !known || left.blank(part[0]) >= 0 {
			continue
		}
		rows, b := right.parts[found], right.table
		if len(rows) > 1 {
			return nil, fault.New("%s matches %d rows, first at %s and at %s",
				left.quoted(part[0]), len(rows), b.Place(rows[0]), b.Place(rows[1])).
				Try("keep one row for each key in the second table, add them up with group, " +
					"or give on a list of columns")
		}
		matches[k] = rows[0]
	}
	return matches, nil
}

func errUnmatched(left, right *partition, matches []int, i int) error {
	const remedy = `missing = "drop" leaves out such rows, and missing = "blank" keeps them`
	err := fault.New("%s: %s has no match in %s", left.table.Place(i), left.quoted(i), right.table.source.Name).
		Try(remedy)
	others := -1
	for _, row := range matches {
		if row == noRow {
			others++
		}
	}
	if others > 0 {
		err.Message += ", like " + fault.Count(others, "other key")
	}
	const mostCompared = 10_000
	var known []string
	for _, part := range right.parts[:min(len(right.parts), mostCompared)] {
		key, _ := right.key(part[0]) // the partition has read every key
		if _, used := left.positions[key]; !used {
			known = append(known, key)
		}
	}
	if nearest := fault.Nearest(left.quoted(i), known); nearest != "" && len(nearest) > len(`"ab"`) {
		return err.Try("if it is %s there, mend the spelling; %s", nearest, remedy)
	}
	return err
}

// SharedNames returns the names of t's columns that b has too.
func (t *Table) SharedNames(b *Table) []string {
	return slices.DeleteFunc(slices.Clone(t.names), func(name string) bool { return !isTaken(b.folded, name) })
}
