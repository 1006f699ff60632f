package setcover

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// Family gathers the columns of a problem, each with a tag that says what it stands for.
type Family[Tag any] struct {
	ledger *budget.Ledger
	sets   bitTable
	tags   []Tag
	// columnsOf holds the columns of each row.
	columnsOf [][]int32
	// latest is the column that last dominated a set.
	latest int
}

// NewFamily returns a family of no columns over so many rows. What it takes from the ledger is the caller's to release.
func NewFamily[Tag any](ledger *budget.Ledger, rows int) *Family[Tag] {
	return &Family[Tag]{ledger: ledger, sets: newBitTable(0, rows), columnsOf: make([][]int32, rows)}
}

// Add copies a column in, unless the family dominates it.
func (f *Family[Tag]) Add(column Bits, tag Tag) error {
	if f.Dominates(column) {
		return nil
	}
	// This is for the few copies of the matrix that exist before any branching.
	const bytesPerEntry, bytesPerWord, bytesPerColumn = 24, 32, 128
	if err := f.ledger.Take(bytesPerEntry*column.count() + bytesPerWord*len(column) + bytesPerColumn); err != nil {
		return err
	}
	f.sets.data, f.tags = append(f.sets.data, column...), append(f.tags, tag)
	f.index(len(f.tags) - 1)
	return nil
}

// AddAll adds the columns of another family over the same rows.
func (f *Family[Tag]) AddAll(other *Family[Tag]) error {
	for j, tag := range other.tags {
		if err := f.Add(other.sets.at(j), tag); err != nil {
			return err
		}
	}
	return nil
}

func (f *Family[Tag]) index(j int) {
	f.latest = j
	for i := range f.sets.at(j).all {
		f.columnsOf[i] = append(f.columnsOf[i], int32(j))
	}
}

// Tag returns the tag of a column of [Search.Cover].
func (f *Family[Tag]) Tag(column int) Tag { return f.tags[column] }

// Dominates reports whether the rows are none, or all lie in one column.
func (f *Family[Tag]) Dominates(rows Bits) bool {
	rarest := rows.first()
	if rarest < 0 {
		return true
	}
	// Like sets tend to come together.
	if len(f.tags) > 0 && rows.isWithin(f.sets.at(f.latest)) {
		return true
	}
	for i := range rows.all {
		if len(f.columnsOf[i]) < len(f.columnsOf[rarest]) {
			rarest = i
		}
	}
	for _, j := range slices.Backward(f.columnsOf[rarest]) {
		if rows.isWithin(f.sets.at(int(j))) {
			f.latest = int(j)
			return true
		}
	}
	return false
}

// maximal returns the columns that lie within no other.
func (f *Family[Tag]) maximal() (kept []int32, err error) {
	order, sizes := make([]int32, len(f.tags)), make([]int, len(f.tags))
	for j := range order {
		order[j], sizes[j] = int32(j), f.sets.at(j).count()
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(sizes[b]-sizes[a], int(a-b)) })
	for i := range f.columnsOf {
		f.columnsOf[i] = f.columnsOf[i][:0]
	}
	for n, j := range order {
		if err := f.ledger.Spend(4 * sizes[j]); err != nil {
			return nil, err
		}
		if n == 0 || !f.Dominates(f.sets.at(int(j))) {
			kept = append(kept, j)
			f.index(int(j))
		}
	}
	return kept, nil
}
