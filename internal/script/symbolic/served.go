package symbolic

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/solve/discrete"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// Reaches returns the block's distances from the nearest site, which hold its points in order. It is nil without any.
func (p *Problem) Reaches() []*facility.Reach {
	if !p.Uses(expr.Sited) {
		return nil
	}
	return discrete.Reaches(&p.Model)
}

// ServesPlaces reports whether the block has [Problem.Reaches], and their points have two coordinates.
func (p *Problem) ServesPlaces() bool {
	reaches := p.Reaches()
	return reaches != nil && !slices.ContainsFunc(reaches, func(r *facility.Reach) bool { return r.Dim != 2 })
}

// InDegrees reports whether the block measures along great circles, so that its places are latitudes and longitudes.
func (p *Problem) InDegrees() bool {
	if reaches := p.Reaches(); reaches != nil {
		return reaches[0].Metric == expr.GreatCircle
	}
	return p.Uses(expr.GreatCircle)
}

// IsChoice reports whether the block picks items or places several sites.
func (p *Problem) IsChoice() bool { return p.HasSites() || p.Picks != nil || p.Definitions != nil }
