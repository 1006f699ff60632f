package expr

import (
	"cmp"
	"slices"
)

// Entry names one entry of a list of expressions.
type Entry struct{ Part, Index int }

// WorkingSet hands out the entries of a max a few at a time, since only a few decide its minimum.
// It never hands out an entry twice.
type WorkingSet struct {
	Parts []*Expr
	// batch is how many entries to hand out at a time.
	batch, count int
	given        map[Entry]bool
	// watched holds entries that stood out in the last pass. Trying them first saves passes.
	watched []Entry
}

// NewWorkingSet returns a set that has handed out nothing.
func NewWorkingSet(parts []*Expr, batch int) *WorkingSet {
	return &WorkingSet{Parts: parts, batch: batch, count: Count(parts), given: map[Entry]bool{}}
}

// IsComplete reports whether every entry has been handed out.
func (w *WorkingSet) IsComplete() bool { return len(w.given) == w.count }

// Sample returns all entries if they are few, and otherwise some from all over. It watches a larger sample.
func (w *WorkingSet) Sample() (entries []Entry) {
	const mostWatched = 1024
	step, watchStep := 1+(w.count-1)/(3*w.batch), 1+w.count/mostWatched
	for part, seen := 0, 0; part < len(w.Parts); part++ {
		n := w.Parts[part].Len
		for j := (step - seen%step) % step; j < n; j += step {
			entries = append(entries, Entry{part, j})
		}
		for j := 0; j < n && watchStep > 4; j += watchStep {
			w.watched = append(w.watched, Entry{part, j})
		}
		seen += n
	}
	return w.give(entries)
}

func (w *WorkingSet) give(entries []Entry) []Entry {
	for _, entry := range entries {
		w.given[entry] = true
	}
	return entries
}

type ranked struct {
	Entry
	value float64
}

// Above returns some of the greatest entries above the level at the evaluator's point, or none if there is none.
func (w *WorkingSet) Above(ev *Evaluator, level float64) []Entry {
	var found []ranked
	for _, entry := range w.watched {
		if v := ev.At(w.Parts[entry.Part], entry.Index); v > level && !w.given[entry] {
			found = append(found, ranked{entry, v})
		}
	}
	if found == nil {
		found = w.pass(ev, level)
	}
	slices.SortStableFunc(found, func(a, b ranked) int { return cmp.Compare(b.value, a.value) })
	entries := make([]Entry, min(len(found), w.batch))
	for i := range entries {
		entries[i] = found[i].Entry
	}
	return w.give(entries)
}

// pass reads every entry. It keeps all that are above the level, or of very many the greatest in each block.
func (w *WorkingSet) pass(ev *Evaluator, level float64) (found []ranked) {
	const mostKept = 8 * BlockSize
	for part, e := range w.Parts {
		ev.ScanBlocksAbove(e, level, func(lo int, values []float64) {
			if best := ArgMax(values); w.count > mostKept && !w.given[Entry{part, lo + best}] {
				found = append(found, ranked{Entry{part, lo + best}, values[best]})
				return
			}
			for j, v := range values {
				if v > level && !w.given[Entry{part, lo + j}] {
					found = append(found, ranked{Entry{part, lo + j}, v})
				}
			}
		})
	}
	w.watched = w.watched[:0]
	for _, r := range found {
		w.watched = append(w.watched, r.Entry)
	}
	return found
}
