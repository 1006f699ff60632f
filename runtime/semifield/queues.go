package semifield

import (
	"math"
	"math/bits"
)

// A visit is a node with the cost of a path to it. The least cost is the best.
type visit struct {
	cost float64
	node int32
}

// A frontier holds the visits that Dijkstra's method has still to make, in a heap
// with four children to a parent.
//
// From a single source the waiting costs differ by at most one step, so most can
// wait in a ring of buckets, and only the current bucket needs the heap. If each
// bucket is narrower than any step, no visit in it can improve on another, and
// they need no order at all (Dinitz, 1978).
type frontier struct {
	heap    []visit
	waiting int

	ring    [][]visit // nil, or of a power of two in length
	narrow  bool
	perCost float64 // the buckets to a unit of cost
	current int     // the bucket being emptied, counted without wrapping round
	taken   int     // how many of its visits are made
}

// mostBuckets bounds the ring, and so the empty buckets that one step can leave behind.
const mostBuckets = 512

// useBuckets gives the frontier a ring for steps of these costs.
func (f *frontier) useBuckets(cheapest, dearest float64) {
	if dearest < 0x1p-900 {
		return
	}
	const spare = 3 // for the current bucket, and for rounding
	f.perCost = 1.01 / math.Abs(cheapest)
	if f.narrow = dearest*f.perCost <= mostBuckets-spare; !f.narrow {
		f.perCost = (mostBuckets - spare) / dearest
	}
	f.ring = make([][]visit, min(mostBuckets, 1<<bits.Len(uint(dearest*f.perCost+spare))))
}

func (f *frontier) reset() {
	f.heap, f.current, f.taken, f.waiting = f.heap[:0], 0, 0, 0
	for b := range f.ring {
		f.ring[b] = f.ring[b][:0]
	}
}

func (f *frontier) push(v visit) {
	f.waiting++
	if b := int(v.cost * f.perCost); f.ring != nil && (f.narrow || b > f.current) {
		bucket := &f.ring[b&(len(f.ring)-1)]
		*bucket = append(*bucket, v)
	} else {
		f.pushHeap(v)
	}
}

func (f *frontier) pushHeap(v visit) {
	f.heap = append(f.heap, v)
	f.raise(len(f.heap)-1, v)
}

// raise puts v in the heap at the given place or above it.
func (f *frontier) raise(at int, v visit) {
	heap := f.heap
	for ; at > 0 && v.cost < heap[(at-1)/4].cost; at = (at - 1) / 4 {
		heap[at] = heap[(at-1)/4]
	}
	heap[at] = v
}

// pop removes a visit that no other can improve on. One must be waiting.
func (f *frontier) pop() visit {
	f.waiting--
	for len(f.heap) == 0 {
		bucket := &f.ring[f.current&(len(f.ring)-1)]
		switch {
		case f.taken == len(*bucket):
			*bucket, f.current, f.taken = (*bucket)[:0], f.current+1, 0
		case f.narrow:
			f.taken++
			return (*bucket)[f.taken-1]
		default:
			for _, v := range *bucket {
				f.pushHeap(v)
			}
			*bucket = (*bucket)[:0]
		}
	}
	return f.popHeap()
}

// popHeap moves the gap at the top down to a leaf, and fills it with the last visit.
func (f *frontier) popHeap() visit {
	best, last := f.heap[0], f.heap[len(f.heap)-1]
	heap, gap := f.heap[:len(f.heap)-1], 0
	for child := 1; child < len(heap); child = 4*gap + 1 {
		if child+4 <= len(heap) {
			child = cheaper(heap, cheaper(heap, child, child+1), cheaper(heap, child+2, child+3))
		} else {
			for other := child + 1; other < len(heap); other++ {
				child = cheaper(heap, child, other)
			}
		}
		heap[gap], gap = heap[child], child
	}
	f.heap = heap
	if len(heap) > 0 {
		f.raise(gap, last)
	}
	return best
}

// cheaper chooses by arithmetic, since a processor could not predict a branch.
func cheaper(heap []visit, a, b int) int {
	second := 0
	if heap[b].cost < heap[a].cost {
		second = 1
	}
	return a + (b-a)*second
}

// A ranking is a binary heap of nodes whose keys are kept elsewhere, and only improve.
type ranking struct {
	before func(i, j int) bool
	nodes  []int
	place  []int32 // each node's position in nodes, from 1; or 0
}

func newRanking(nodes int, before func(i, j int) bool) ranking {
	return ranking{before: before, place: make([]int32, nodes)}
}

func (r *ranking) has(i int) bool { return r.place[i] != 0 }

func (r *ranking) put(at, i int) { r.nodes[at], r.place[i] = i, int32(at+1) }

// promote adds a node, or moves it up after its key has improved.
func (r *ranking) promote(i int) {
	at := int(r.place[i]) - 1
	if at < 0 {
		at, r.nodes = len(r.nodes), append(r.nodes, i)
	}
	for ; at > 0 && r.before(i, r.nodes[(at-1)/2]); at = (at - 1) / 2 {
		r.put(at, r.nodes[(at-1)/2])
	}
	r.put(at, i)
}

// pop removes the first node.
func (r *ranking) pop() int {
	first, last := r.nodes[0], r.nodes[len(r.nodes)-1]
	r.nodes, r.place[first] = r.nodes[:len(r.nodes)-1], 0
	if first == last {
		return first
	}
	at := 0
	for child := 1; child < len(r.nodes); child = 2*at + 1 {
		if child+1 < len(r.nodes) && r.before(r.nodes[child+1], r.nodes[child]) {
			child++
		}
		if !r.before(r.nodes[child], last) {
			break
		}
		r.put(at, r.nodes[child])
		at = child
	}
	r.put(at, last)
	return first
}
