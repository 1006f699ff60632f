package semifield

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/kernel"
)

// mostSteps is the greatest count that both an int and a float64 hold.
const mostSteps = min(1<<53, math.MaxInt)

// Cyclicity returns that of the critical graph: the least common multiple, over
// its components, of the greatest common divisor of the lengths of their cycles.
// It is 1 if there is no cycle. A result above 2⁵³ gives [ErrDomain].
func (s Semifield) Cyclicity(ctx context.Context, a Matrix) (int, error) {
	sp, err := s.spectrumOf(ctx, a)
	if err != nil {
		return 0, err
	}
	return sp.cyclicity(ctx)
}

func (sp *spectrum) cyclicity(ctx context.Context) (int, error) {
	components, isCritical, err := sp.criticalGraph(ctx)
	if err != nil {
		return 0, err
	}
	depth, cyclicity := make([]int, sp.nodes()), 1
	for _, members := range components {
		// An arc that a breadth-first tree lacks makes two walks to one node, which differ by a multiple of the period.
		period := 0
		depth[members[0]] = 1
		for queue := []int{members[0]}; len(queue) > 0; queue = queue[1:] {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			k := queue[0]
			heads, weights := sp.arcs(k)
			for arc, i := range heads {
				switch {
				case !isCritical(k, int(i), weights[arc]):
				case depth[i] == 0:
					depth[i], queue = depth[k]+1, append(queue, int(i))
				default:
					period = gcd(period, depth[k]+1-depth[i])
				}
			}
		}
		factor := period / gcd(period, cyclicity)
		if cyclicity > mostSteps/factor {
			return 0, fmt.Errorf("%w: the cyclicity is above 2^53", ErrDomain)
		}
		cyclicity *= factor
	}
	return cyclicity, nil
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Transient returns the least k ≥ 0 from which Aᵏ⁺ᶜ = λᶜ ⊗ Aᵏ, where λ is the
// eigenvalue and c the cyclicity. Every irreducible matrix has one (Cohen, Dubois,
// Quadrat and Viot, IEEE Transactions on Automatic Control 30, 1985). It is found by
// doubling, in O(n³ log k) time and the space of log₂ k matrices.
//
// A matrix that is reducible or holds the top element gives [ErrDomain]. So does
// one whose powers float64 cannot tell apart.
func (s Semifield) Transient(ctx context.Context, a Matrix) (int, error) {
	sp, err := s.spectrumOf(ctx, a)
	switch {
	case err != nil:
		return 0, err
	case len(sp.members) > 1:
		return 0, fmt.Errorf("%w: a reducible matrix need not have a transient", ErrDomain)
	case sp.tops > 0:
		return 0, fmt.Errorf("%w: a matrix that holds the top element, %v, has no transient", ErrDomain, s.Top())
	case a.Rows <= 1:
		return 0, nil
	}
	p := &powers{ledger: budget.NewLedger(budget.From(ctx))}
	if err := p.normalise(ctx, sp); err != nil {
		return 0, err
	}
	return p.transient(ctx)
}

var errTransientRange = fmt.Errorf("%w: the entries differ too much in size for the transient to be exact", ErrDomain)

// powers holds the powers of a max-plus matrix B with the same transient as the
// given one. No entry of B is above 0, and the critical ones are exactly 0, so its
// powers neither drift nor cancel.
type powers struct {
	ledger  *budget.Ledger
	squares []Matrix // B, B², B⁴, …
	// limit is that of Bᶜ, B²ᶜ, …. A power is periodic if multiplying by the limit leaves it as it is. Unlike a step
	// of c, that shows a change however slow it is.
	limit Matrix
	// Entries that differ by no more than absolute, plus relative times their size, count as equal. If both
	// are 0, the entries are whole.
	absolute, relative float64
}

// normalise takes as B the slacks against Howard's potentials, which are a diagonal
// similarity of λ⁻¹ ⊗ A. Those of whole weights are made whole.
func (p *powers) normalise(ctx context.Context, sp *spectrum) error {
	n := sp.nodes()
	components, isCritical, err := sp.criticalGraph(ctx)
	b, allocationErr := MaxPlus.zeros(ctx, n, n)
	if err = cmp.Or(err, allocationErr, p.ledger.Take(6*8*n*n)); err != nil {
		return err
	}
	whole := sp.whole && sp.smallest <= 0x1p53
	if !whole {
		least, greatest := kernel.Extremes(sp.potential.floor)
		if greatest-least > sp.standIn && !sp.times() {
			return errTransientRange
		}
		p.absolute, p.relative = 4*blur*sp.size(greatest-least)+sp.best.doubt+sp.roughNoise, 4*blur
	}
	slack := sp.zero()
	for k := range n {
		if err := p.ledger.Spend(16 * n); err != nil {
			return err
		}
		heads, weights := sp.arcs(k)
		for arc, head := range heads {
			i, w := int(head), weights[arc]
			sp.measureSlack(slack, k, i, w)
			loss := max(sp.float(slack), 0)
			switch {
			case isCritical(k, i, w):
				loss = 0
			case whole:
				loss = math.Round(loss / sp.factor * float64(len(sp.best.nodes)))
			case loss > 64*p.absolute:
				p.relative = max(p.relative, (sp.doubt(w)+sp.best.doubt)/256/loss)
			}
			b.Row(i)[k] = -loss
		}
	}
	p.squares = []Matrix{b}
	c, err := sp.cyclicity(ctx)
	if err != nil {
		return err
	}
	return p.findLimit(ctx, c, slices.Concat(components...))
}

// findLimit finds the best walks of any multiple of c steps that visit a critical node.
func (p *powers) findLimit(ctx context.Context, c int, critical []int) error {
	n := p.squares[0].Rows
	if err := afford(ctx, 0, (1+math.Log2(float64(c)))*math.Pow(float64(n), 3)/8); err != nil {
		return err
	}
	star, err := MaxPlus.power(ctx, p.squares[0], c)
	if err == nil {
		star, err = MaxPlus.Star(ctx, star)
	}
	onward, allocationErr := MaxPlus.zeros(ctx, n, n)
	if err = cmp.Or(err, allocationErr); err != nil {
		return err
	}
	for _, i := range critical {
		copy(onward.Row(i), star.Row(i))
	}
	p.limit, err = p.product(ctx, star, onward)
	return err
}

func (p *powers) product(ctx context.Context, a, b Matrix) (Matrix, error) {
	if err := afford(ctx, 0, float64(a.Rows)*float64(len(a.Data))/16); err != nil {
		return Matrix{}, err
	}
	return MaxPlus.product(ctx, a, b)
}

// transient squares B until it is periodic, and then builds the last power that is not from the squares.
func (p *powers) transient(ctx context.Context) (int, error) {
	power := MaxPlus.Identity(p.limit.Rows)
	if periodic, err := p.isPeriodic(ctx, power); periodic || err != nil {
		return 0, err
	}
	for {
		last := p.squares[len(p.squares)-1]
		periodic, err := p.isPeriodic(ctx, last)
		if err != nil {
			return 0, err
		}
		if periodic {
			break
		}
		if 1<<len(p.squares) > uint64(mostSteps) {
			return 0, fmt.Errorf("%w: the transient is above 2^53", ErrDomain)
		}
		square, err := p.product(ctx, last, last)
		if err = cmp.Or(err, p.ledger.Take(8*len(last.Data))); err != nil {
			return 0, err
		}
		p.squares = append(p.squares, square)
	}
	k := 0
	for bit, square := range slices.Backward(p.squares[:len(p.squares)-1]) {
		next, err := p.product(ctx, power, square)
		if err != nil {
			return 0, err
		}
		periodic, err := p.isPeriodic(ctx, next)
		if err != nil {
			return 0, err
		}
		if !periodic {
			power, k = next, k+1<<bit
		}
	}
	return k + 1, nil
}

func (p *powers) isPeriodic(ctx context.Context, power Matrix) (bool, error) {
	later, err := p.product(ctx, power, p.limit)
	if err != nil {
		return false, err
	}
	for at, x := range power.Data {
		y := later.Data[at]
		size, gap := -max(x, y), math.Abs(x-y)
		switch {
		case math.IsInf(size, 1):
		case p.relative == 0 && size > 2*largestWhole && gap <= roundingSlack*size:
			err = errTransientRange // unless another entry decides
		case gap > p.absolute+p.relative*size:
			return false, nil
		}
	}
	return err == nil, err
}
