package region

import (
	"math"
	"unsafe"
)

// index is a bounding-volume hierarchy: a tree of boxes over some sides, of which there is at least one.
type index struct {
	sides []Side
	// order lists the sides so that those of each node are together.
	order []int
	// nodes is in preorder, so a node's first child follows it.
	nodes []node
}

type node struct {
	box
	// The node has the sides order[lo:hi]. Its subtree ends before nodes[end].
	lo, hi, end int
}

const (
	leafSize  = 4
	nodeBytes = int(unsafe.Sizeof(node{}))
	// nodeWork is about how many operations a visit to a node takes.
	nodeWork = 16
)

func (n *node) isLeaf() bool { return n.hi-n.lo <= leafSize }

func newIndex(sides []Side) *index {
	x := &index{sides: sides, order: make([]int, len(sides)), nodes: make([]node, 0, len(sides))}
	for i := range x.order {
		x.order[i] = i
	}
	x.build(0, len(sides))
	return x
}

func (x *index) bytes() int { return 8*cap(x.order) + nodeBytes*cap(x.nodes) }

// build adds the subtree for order[lo:hi], and returns its box.
func (x *index) build(lo, hi int) box {
	at := len(x.nodes)
	x.nodes = append(x.nodes, node{lo: lo, hi: hi})
	around := x.sides[x.order[lo]].box()
	if x.nodes[at].isLeaf() {
		for _, i := range x.order[lo+1 : hi] {
			around = around.with(x.sides[i].box())
		}
	} else {
		middle := lo + x.split(x.order[lo:hi])
		around = x.build(lo, middle).with(x.build(middle, hi))
	}
	x.nodes[at].box = around
	x.nodes[at].end = len(x.nodes)
	return around
}

// split moves the sides in one half of the plane to the front, and returns how many they are.
func (x *index) split(order []int) int {
	low, high := x.sides[order[0]].middle(), x.sides[order[0]].middle()
	for _, i := range order {
		for axis, at := range x.sides[i].middle() {
			if at < low[axis] {
				low[axis] = at
			} else if at > high[axis] {
				high[axis] = at
			}
		}
	}
	axis := 0
	if high[1]-low[1] > high[0]-low[0] {
		axis = 1
	}
	pivot := (low[axis] + high[axis]) / 2
	front := 0
	for k, i := range order {
		if x.sides[i].middle()[axis] < pivot {
			order[front], order[k] = i, order[front]
			front++
		}
	}
	if front == 0 {
		return len(order) / 2
	}
	return front
}

func (s *Side) middle() point { return point{(s.From[0] + s.To[0]) / 2, (s.From[1] + s.To[1]) / 2} }

// search visits the sides of each leaf whose box is wanted, as were those above it. It returns the work done.
func (x *index) search(wanted func(*box) bool, visit func(side int)) (work int) {
	for at := 0; at < len(x.nodes); work += nodeWork {
		n := &x.nodes[at]
		if !wanted(&n.box) {
			at = n.end
			continue
		}
		at++
		if n.isLeaf() {
			for _, i := range x.order[n.lo:n.hi] {
				visit(i)
			}
		}
	}
	return work
}

// nearest returns a side that is nearest to p.
func (x *index) nearest(p point) int {
	best, least := 0, math.Inf(1)
	var descend func(at int)
	descend = func(at int) {
		if n := &x.nodes[at]; n.isLeaf() {
			for _, i := range x.order[n.lo:n.hi] {
				if offset := x.sides[i].offset(p); dot(offset, offset) < least {
					best, least = i, dot(offset, offset)
				}
			}
			return
		}
		near, far := at+1, x.nodes[at+1].end
		toNear, toFar := x.nodes[near].squaredDistance(p), x.nodes[far].squaredDistance(p)
		if toFar < toNear {
			near, far = far, near
			toNear, toFar = toFar, toNear
		}
		if toNear < least {
			descend(near)
		}
		if toFar < least {
			descend(far)
		}
	}
	descend(0)
	return best
}

// ray starts at a point and runs along an axis, forward or back.
type ray struct {
	from    point
	axis    int
	forward bool
}

// shortestRay returns the ray along an axis that leaves the box around all the sides soonest.
func (x *index) shortestRay(p point, axis int) ray {
	all := &x.nodes[0]
	return ray{p, axis, all.max[axis]-p[axis] < p[axis]-all.min[axis]}
}

// shortAxis is the axis along which the sides spread least, so that a ray along it meets few.
func (x *index) shortAxis() int {
	if size := minus(x.nodes[0].max, x.nodes[0].min); size[1] < size[0] {
		return 1
	}
	return 0
}

// cast visits the sides that the ray crosses, with 1 if its start is on their left and otherwise -1.
// A corner on the ray counts as being below it, so that the signs add up to the winding number.
func (x *index) cast(r ray, crossed func(side, sign int)) (work int) {
	p, across := r.from, 1-r.axis
	ahead := box{p, p}
	if r.forward {
		ahead.max[r.axis] = math.Inf(1)
	} else {
		ahead.min[r.axis] = math.Inf(-1)
	}
	return x.search(ahead.meets, func(i int) {
		s := &x.sides[i]
		if (s.From[across] > p[across]) == (s.To[across] > p[across]) {
			return
		}
		switch turn, facesLeft := s.turn(p), r.seesLeftOf(*s); {
		case turn > 0 && facesLeft:
			crossed(i, 1)
		case turn < 0 && !facesLeft:
			crossed(i, -1)
		}
	})
}

// seesLeftOf reports whether the ray, if it crosses the side, does so from the side's left to its right.
func (r ray) seesLeftOf(s Side) bool {
	rises := s.To[1-r.axis] > s.From[1-r.axis]
	return (rises == r.forward) == (r.axis == 0)
}

// encloses reports whether the sides wind round p.
func (x *index) encloses(p point) (inside bool, work int) {
	work = x.cast(x.shortestRay(p, x.shortAxis()), func(int, int) { inside = !inside })
	return inside, work
}
