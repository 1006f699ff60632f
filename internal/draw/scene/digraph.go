package scene

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/draw/figure"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Digraph returns the figure of a small square matrix, in which A[i, k] is the arc from i to k. names may be nil.
func Digraph(
	meter budget.Meter, field semifield.Semifield, a semifield.Sparse, names []string,
) (*figure.Figure, error) {
	critical, summary, err := criticalGraph(meter, field, a)
	// Each trial of an order for the nodes, or a place for a weight, looks at every arc.
	if err = cmp.Or(err, meter.Work(len(a.Values)<<14)); err != nil {
		return nil, err
	}
	var criticalArcs, others []figure.Arc
	for i := range a.Rows {
		heads, weights := a.Row(i)
		for at, k := range heads {
			arc := figure.Arc{From: i, To: int(k), Weight: rounded(weights[at], 4)}
			arc.Critical = len(critical.Values) > 0 && critical.At(i, arc.To) != critical.Background
			if arc.Critical {
				criticalArcs = append(criticalArcs, arc)
			} else {
				others = append(others, arc)
			}
		}
	}
	arcs := slices.Concat(criticalArcs, others)
	graph := &figure.Digraph{Order: circularOrder(a.Rows, arcs), Arcs: arcs}
	picture := &figure.Figure{Summary: summary, Digraph: graph}
	if criticalArcs != nil {
		picture.Layers = append(picture.Layers, figure.ArcLayer(true, "on a critical cycle"))
	}
	for i, name := range names {
		entry := figure.Layer{Role: figure.Remark, Name: strconv.Itoa(i+1) + ": " + name}
		picture.Layers = append(picture.Layers, entry)
	}
	return picture, nil
}

// criticalGraph also returns a caption. A bottleneck algebra has no critical cycles.
func criticalGraph(
	meter budget.Meter, field semifield.Semifield, a semifield.Sparse,
) (critical semifield.Sparse, summary string, err error) {
	ctx := budget.Into(meter)
	network, err := field.Network(ctx, a)
	if err != nil {
		return critical, "", err
	}
	λ, err := network.Eigenvalue(ctx)
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		return critical, field.String(), nil
	case err != nil || λ == field.Zero():
		return critical, field.String() + ", no cycles", err
	}
	critical, err = network.CriticalGraph(ctx)
	return critical, field.String() + ", eigenvalue " + rounded(λ, 6), err
}

// circularOrder moves one node at a time round a circle, for as long as that shortens the arcs. Few then cross.
func circularOrder(n int, arcs []figure.Arc) []int {
	order, place, chords := make([]int, n), make([]int, n), make([]float64, n)
	for i := range n {
		order[i], chords[i] = i, math.Sin(math.Pi*float64(i)/float64(n))
	}
	length := func(order []int) (total float64) {
		for at, i := range order {
			place[i] = at
		}
		for _, arc := range arcs {
			total += chords[(place[arc.From]-place[arc.To]+n)%n]
		}
		return total
	}
	const mostPasses = 20
	least := length(order)
	for pass, improved := 0, true; improved && pass < mostPasses; pass++ {
		improved = false
		for move := range n * n {
			from, to := move/n, move%n
			moved := slices.Insert(slices.Delete(slices.Clone(order), from, from+1), to, order[from])
			if total := length(moved); total < least-1e-6 {
				order, least, improved = moved, total, true
			}
		}
	}
	first := max(slices.Index(order, 0), 0)
	return slices.Concat(order[first:], order[:first])
}
