package search

import (
	"container/heap"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// A Node is a part of the feasible set that a search has yet to look at. It does not change while it is open.
type Node[N any] interface {
	// Bound is below the objective at every feasible point of the node.
	Bound() float64
	// Precedes orders nodes that have the same bound.
	Precedes(other N) bool
	// Bytes is the memory that the node holds while it is open.
	Bytes() int
}

// Tree drives a best-first branch and bound. It holds the open nodes, charges for them, and keeps the run's bound.
type Tree[N Node[N]] struct {
	run    *Run
	ledger *budget.Ledger
	prunes func(N) bool
	open   queue[N]
}

// NewTree returns a tree with no open nodes. Their memory goes on the ledger, beside the rest of the search's.
// The function prunes says whether a node's bound shows that it cannot beat the incumbent.
func NewTree[N Node[N]](run *Run, ledger *budget.Ledger, prunes func(N) bool) *Tree[N] {
	return &Tree[N]{run: run, ledger: ledger, prunes: prunes}
}

// Push opens nodes.
func (t *Tree[N]) Push(nodes ...N) error {
	for _, n := range nodes {
		if err := t.ledger.Take(n.Bytes()); err != nil {
			return err
		}
		heap.Push(&t.open, n)
	}
	return nil
}

// Clear drops the open nodes, for a search whose ledger outlives its tree.
func (t *Tree[N]) Clear() {
	for _, n := range t.open {
		t.ledger.Release(n.Bytes())
	}
	t.open = nil
}

// Explore hands the open node of least bound to branch, which may push others, until all that are left are pruned.
func (t *Tree[N]) Explore(branch func(N) error) error {
	return t.ExploreBatches(1, func(batch []N) error { return branch(batch[0]) })
}

// ExploreBatches is [Tree.Explore] with up to width nodes at a time, best first, for a search that uses [Share].
func (t *Tree[N]) ExploreBatches(width int, branch func([]N) error) error {
	const workPerBatch = 64
	batch := make([]N, 0, width)
	for {
		batch = batch[:0]
		for len(batch) < width && len(t.open) > 0 && !t.prunes(t.open[0]) {
			n := heap.Pop(&t.open).(N)
			t.ledger.Release(n.Bytes())
			batch = append(batch, n)
		}
		if len(batch) == 0 {
			return nil
		}
		t.run.Bound = max(t.run.Bound, batch[0].Bound())
		if err := t.run.Work(workPerBatch); err != nil {
			return err
		}
		if err := branch(batch); err != nil {
			return err
		}
	}
}

// queue is a heap with the least bound on top.
type queue[N Node[N]] []N

func (q queue[N]) Len() int      { return len(q) }
func (q queue[N]) Swap(i, k int) { q[i], q[k] = q[k], q[i] }
func (q *queue[N]) Push(n any)   { *q = append(*q, n.(N)) }

func (q queue[N]) Less(i, k int) bool {
	if a, b := q[i].Bound(), q[k].Bound(); a != b {
		return a < b
	}
	return q[i].Precedes(q[k])
}

func (q *queue[N]) Pop() any {
	end := len(*q) - 1
	last := (*q)[end]
	clear((*q)[end:])
	*q = (*q)[:end]
	return last
}
