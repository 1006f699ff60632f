package symbolic

import (
	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// Shortcut is a way in which a block departs from its text as it is stated, and which only the finished problem can
// show to have been a mistake. The block is then stated again without it. Shortcuts combine as bits.
type Shortcut uint8

const (
	// DropsWeightless leaves out a term whose weight is 0, and with it a point that may have a label.
	DropsWeightless Shortcut = 1 << iota
	// OneSiteAsSeveral reads the min of one site's distances and of numbers as a distance from the nearest site. That
	// suits the p-centre method, but no other.
	OneSiteAsSeveral
)

// Forgo keeps the block from taking the shortcuts.
func (b *Block) Forgo(shortcuts Shortcut) { b.forgone |= shortcuts }

// takes reports whether the block may take a shortcut, and notes that it then has.
func (b *Block) takes(shortcut Shortcut) bool {
	if b.forgone&shortcut != 0 {
		return false
	}
	b.problem.Shortcuts |= shortcut
	return true
}

// weighted returns w·e with n entries.
func (b *Block) weighted(e *expr.Expr, w expr.Column, n int) *expr.Expr {
	if !w.Is(0) || e.IsAffine() || b.takes(DropsWeightless) {
		return expr.Scaled(e, w, n)
	}
	kept := expr.Scaled(e, expr.Constant(1), n)
	kept.ScaleInPlace(w)
	return kept
}

// takesAsNearest reports whether the block keeps a least distance as one from the nearest site.
func (b *Block) takesAsNearest(nearest *expr.Expr) bool {
	reach := nearest.Siting.(*facility.Reach)
	return len(reach.Axes) != 1 || len(reach.Old) == 0 || b.takes(OneSiteAsSeveral)
}

// LacksLabelledPoints reports whether the labels do not fit, and might with the points whose weight is 0.
func (p *Problem) LacksLabelledPoints(meter budget.Meter) bool {
	return p.Shortcuts&DropsWeightless != 0 && p.Labels != nil && p.fitLabels(meter) != nil
}
