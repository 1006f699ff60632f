package region

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// Mapped returns the union of the region's images under some changes of coordinates, which take corners to finite
// corners and may be mirror images. Sides keep their zones and numbers. The noise is that of [Precision].
func (r *Region) Mapped(meter budget.Meter, noise [2]float64, moves ...func([2]float64) [2]float64) (*Region, error) {
	o := overlay{ledger: budget.NewLedger(meter), own: noise, shared: noise}
	if err := o.ledger.Take(len(moves) * len(r.Sides) * edgeBytes); err != nil {
		return nil, err
	}
	var edges []edge
	for _, move := range moves {
		image := make([]edge, len(r.Sides))
		area := 0.0
		for i, s := range r.Sides {
			image[i] = edge{Side: Side{move(s.From), move(s.To), s.Zone, s.Number}, count: 1}
			area += cross(minus(image[i].From, image[0].From), image[i].direction())
		}
		if area < 0 {
			reverse(image)
		}
		edges = slices.Concat(edges, image)
	}
	edges, err := o.arrange(edges)
	if err != nil {
		return nil, err
	}
	return o.region(edges, r.Names)
}
