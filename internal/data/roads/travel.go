package roads

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/progress"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Travel returns the least weight of a way from each place of from, a row each, to each place of to.
// It is part of the star of a matrix whose nodes are the junctions and the places' stops.
func (n *Network) Travel(env progress.Env, from, to geo.Places, unit Unit) (value.Value, error) {
	if len(n.main) == 0 {
		return value.Value{}, fault.New("no place can join these roads: they are all one-way, and none leads back").
			Try(`read a larger extract, or use mode = "walk", which goes both ways`)
	}
	if unit == Minutes && n.assumedSpeed > 0 {
		env.Warn(fmt.Sprintf("nothing says how fast some of these roads are, so they are taken at %g km/h; "+
			"give read_roads a speed", n.assumedSpeed))
	}
	rows, cols := len(from.Lat), len(to.Lat)
	ledger := budget.NewLedger(env)
	if err := cmp.Or(env.Reserve(8*float64(rows)*float64(cols)), ledger.Take(64*(rows+cols))); err != nil {
		return value.Value{}, err
	}
	stops := make([]stop, rows+cols)
	if err := n.joinAll(ledger, env.Warn, from, "from", stops[:rows]); err != nil {
		return value.Value{}, err
	}
	if err := n.joinAll(ledger, env.Warn, to, "to", stops[rows:]); err != nil {
		return value.Value{}, err
	}
	// Each search finds a whole row, so the searches start from the smaller side.
	backwards := cols < rows
	graph, nodes, err := n.withStops(ledger, stops, unit, backwards)
	if err != nil {
		return value.Value{}, err
	}
	if !backwards {
		star, err := graph.Star(beside(ledger), nodes[:rows], nodes[rows:])
		return value.MatrixOf(star), err
	}
	star, err := graph.Star(beside(ledger), nodes[rows:], nodes[:rows])
	if err != nil {
		return value.Value{}, err
	}
	if err := ledger.Take(8 * len(star.Data)); err != nil {
		return value.Value{}, err
	}
	return value.Generate(besideMeter{ledger}, value.MatrixShape(rows, cols), func(chunk []float64, first int) {
		for k := range chunk {
			chunk[k] = star.At((first+k)%cols, (first+k)/cols)
		}
	})
}

// joinAll finds the stops of the places of one side, and warns of those that are far from theirs.
func (n *Network) joinAll(ledger *budget.Ledger, warn func(string), p geo.Places, side string, stops []stop) error {
	const farKm = 1
	var far []string
	farthest := 0
	for i := range stops {
		var err error
		if stops[i], err = n.join(ledger, [2]float64{p.Lat[i], p.Lon[i]}); err != nil {
			return err
		}
		if stops[i].km() > farKm {
			far = append(far, strconv.Itoa(i+1))
		}
		if stops[i].chord > stops[farthest].chord {
			farthest = i
		}
	}
	if far == nil {
		return nil
	}
	which := fmt.Sprintf("row %s of %s is", far[0], side)
	if len(far) > 1 {
		which = fmt.Sprintf("rows %s of %s are over %d km and up to", fault.List(far), side, farKm)
	}
	advice := "check the place, and that the file's roads reach it and are joined to the rest"
	swapped, err := n.join(ledger, [2]float64{p.Lon[farthest], p.Lat[farthest]})
	if swapped.km() <= farKm {
		advice = "are latitude and longitude swapped?"
	}
	warn(fmt.Sprintf("%s %.1f km from the nearest road that is connected, and the way there is not counted; %s",
		which, stops[farthest].km(), advice))
	return err
}

// withStops returns the main part as a graph of its junctions and the stops, and the node of each stop. An arc of it
// is a whole stretch of road, so a search does not visit the bends, which are most of a real map's nodes.
func (n *Network) withStops(
	ledger *budget.Ledger, stops []stop, unit Unit, reversed bool,
) (*semifield.Network, []int, error) {
	nodes := make([]int, len(stops))
	for i := range nodes {
		nodes[i] = n.junctionCount + i
	}
	stopAt := func(node int) stop { return stops[node-n.junctionCount] }
	ahead := slices.SortedFunc(slices.Values(nodes), func(a, b int) int {
		return cmp.Or(cmp.Compare(stopAt(a).segment, stopAt(b).segment), cmp.Compare(stopAt(a).share, stopAt(b).share))
	})
	stretches := len(n.main) - (n.mainNodes - n.junctionCount)
	arcs, err := newArcs(ledger, stretches+len(stops))
	if err != nil {
		return nil, nil, err
	}
	defer arcs.release()
	s, weights := stretch{arcs: arcs}, n.matrices[unit]
	for k, segment := range n.main {
		if junction := n.junctions[segment.from]; junction >= 0 {
			s.start = junction
		}
		forward := weights.At(int(segment.from), int(segment.to))
		backward := weights.At(int(segment.to), int(segment.from))
		if reversed {
			forward, backward = backward, forward
		}
		passed := 0.0
		for ; len(ahead) > 0 && int(stopAt(ahead[0]).segment) == k; ahead = ahead[1:] {
			share := stopAt(ahead[0]).share
			s.extend(share-passed, forward, backward)
			s.end(int32(ahead[0]))
			passed = share
		}
		s.extend(1-passed, forward, backward)
		if junction := n.junctions[segment.to]; junction >= 0 {
			s.end(junction)
		}
		if err := ledger.Spend(32); err != nil {
			return nil, nil, err
		}
	}
	m, err := arcs.assemble(n.junctionCount + len(stops))
	if err != nil {
		return nil, nil, err
	}
	graph, err := semifield.MinPlus.Network(beside(ledger), m)
	return graph, nodes, err
}

// A stretch adds up the weights along a road since the last junction or stop.
type stretch struct {
	arcs              *arcList
	start             int32
	forward, backward float64
}

// extend adds a share of a segment. No share at all is free both ways, even on a one-way road.
func (s *stretch) extend(share, forward, backward float64) {
	if share > 0 {
		s.forward += share * forward
		s.backward += share * backward
	}
}

// end makes the stretch an arc to a node, where the next one starts.
func (s *stretch) end(node int32) {
	s.arcs.link(segment{s.start, node}, s.forward, s.backward)
	*s = stretch{arcs: s.arcs, start: node}
}
