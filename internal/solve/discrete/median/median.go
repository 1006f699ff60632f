// Package median solves the p-median problem: it chooses p candidates so that the sum of the terms is least.
//
// The Lagrangian relaxation of "each point is served once" is solved by sorting, and its value is a bound (Cornuéjols,
// Fisher and Nemhauser, 1977). Subgradient steps raise the bound, its reduced costs fix candidates open or closed,
// interchanges improve the sites that it suggests, and best-first branching on a candidate does the rest.
package median

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/centre"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/internal/solve/search"
)

// Solve returns the candidates whose terms have the least sum.
func Solve(meter budget.Meter, p *facility.Problem) (*facility.Result, error) {
	s := &solver{general: p.General}
	ended, err := search.Do(meter, p.Limits, func(run *search.Run) error {
		s.run, s.ledger = run, budget.NewLedger(run)
		return s.solve(p)
	})
	if err != nil {
		return nil, err
	}
	return &facility.Result{Result: ended, Conflict: s.conflict}, nil
}

type solver struct {
	run    *search.Run
	ledger *budget.Ledger
	*costs
	incumbent choice
	conflict  []facility.Ref
	general   facility.General
	// root keeps its best duals, and steps and rootSteps are the work on all nodes and on it.
	root             *node
	steps, rootSteps int
	tree             *search.Tree[openNode]
	// pushed counts the nodes that have been opened.
	pushed int
}

// choice is some candidates with their cost above the base.
type choice struct {
	sites []int32
	cost  float64
}

func (s *solver) solve(p *facility.Problem) error {
	unlimited := *p
	unlimited.Limits = search.Limits{}
	first, err := centre.Feasible(s.run, &unlimited)
	if err != nil {
		return err
	}
	if !first.HasIncumbent() {
		s.conflict = first.Conflict
		return nil
	}
	value, err := total(s.ledger, p, p.SitesAt(first.Point))
	if err != nil {
		return err
	}
	s.run.Offer(first.Point, value)
	if math.IsInf(value, -1) {
		return nil
	}
	if isLarge(p) && !math.IsInf(value, 1) {
		if err := s.start(p); err != nil {
			return err
		}
	}
	if s.costs, err = newCosts(s.ledger, p); err != nil {
		return err
	}
	s.run.Bound = s.base
	s.incumbent.cost = math.Inf(1)
	s.adopt(s.run.Point)
	if math.IsInf(s.incumbent.cost+s.base, 0) {
		return model.ErrOverflow
	}
	w := s.newWorker()
	w.improve(slices.Clone(s.incumbent.sites))
	s.accept(w.incumbent)
	return s.branch()
}

// accept makes a choice the incumbent if it is better. It compares the costs above the base, since a large base can
// round two totals alike, and [search.Run.Offer] would then keep the worse choice.
func (s *solver) accept(c choice) {
	if c.cost >= s.incumbent.cost {
		return
	}
	s.incumbent = c
	point := make([]float64, len(c.sites))
	for k, i := range c.sites {
		point[k] = float64(i)
	}
	slices.Sort(point)
	s.run.Point, s.run.Value = point, s.base+c.cost
}

// openNode is a node in the tree. It implements [search.Node].
type openNode struct {
	*node
	base   float64
	serial int
}

func (n openNode) Bound() float64 { return n.base + n.bound }

// Precedes tells apart bounds that the base rounds alike, and then puts the latest node first.
func (n openNode) Precedes(other openNode) bool {
	return cmp.Or(cmp.Compare(n.bound, other.bound), other.serial-n.serial) < 0
}

// batchSize is how many nodes are expanded at a time. It is fixed, so that the answer does not depend on the cores.
const batchSize = 8

// branch expands the nodes of least bound until none is left.
func (s *solver) branch() error {
	root := s.costs.root()
	s.root = root
	// A worker's vectors and children take about as much as this many nodes.
	const nodesPerWorker = 8
	if err := s.ledger.Take(batchSize * nodesPerWorker * root.Bytes()); err != nil {
		return err
	}
	s.tree = search.NewTree(s.run, s.ledger, func(n openNode) bool { return s.prunes(n.bound, s.incumbent.cost) })
	if err := s.push(root); err != nil {
		return err
	}
	err := s.tree.ExploreBatches(batchSize, s.expandBatch)
	if errors.Is(err, errLosing) {
		s.tree.Clear()
		return s.general(s.run, s.excluded())
	}
	return err
}

func (s *solver) push(nodes ...*node) error {
	for _, n := range nodes {
		s.pushed++
		if err := s.tree.Push(openNode{n, s.base, s.pushed}); err != nil {
			return err
		}
	}
	return nil
}

func (s *solver) expandBatch(batch []openNode) error {
	if s.isLosing() {
		return errLosing
	}
	// The best node goes last, so that its children are the latest.
	slices.Reverse(batch)
	workers := make([]*worker, len(batch))
	children := make([][]*node, len(batch))
	err := search.Share(s.run, len(batch), math.MaxInt32, func(k int) int {
		workers[k] = s.newWorker()
		children[k] = workers[k].expand(batch[k].node)
		return workers[k].steps
	})
	for _, w := range workers {
		if w != nil {
			s.accept(w.incumbent)
			s.steps += w.steps
		}
	}
	if batch[0].node == s.root {
		s.rootSteps = s.steps
	}
	if err != nil {
		return err
	}
	return s.push(slices.Concat(children...)...)
}
