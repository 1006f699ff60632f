package symbolic

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/solve/discrete"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
)

// Reaches returns the block's distances from the nearest site, which hold its points in order. It is nil without any.
func (p *Problem) Reaches() []*facility.Reach {
	if !p.HasSites() {
		return nil
	}
	return discrete.Reaches(&p.Model)
}

// ServesPlaces reports whether the block has [Problem.Reaches], and their points have two coordinates.
func (p *Problem) ServesPlaces() bool {
	reaches := p.Reaches()
	return reaches != nil && !slices.ContainsFunc(reaches, func(r *facility.Reach) bool { return r.Dim != 2 })
}

// CheckServedLabels fails unless there is a label for each point of [Problem.Reaches].
func (p *Problem) CheckServedLabels(labels *Labels) error {
	count := 0
	for _, reach := range p.Reaches() {
		count += reach.Count
	}
	if labels.Len() != count {
		return fault.New("the block serves %s, but has %s", fault.Count(count, "point"), fault.Count(labels.Len(), "label")).
			Try("give a name for each point that is served, in order, and not for each candidate")
	}
	return nil
}
