package expr

import (
	"math"
	"unsafe"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// Piece is Len affine functions with one direction. Entry j is Scale[j]·v + Shift[j], where v is
// Dir·x + Offsets[0][j] + Offsets[1][j], or the absolute value of that when TwoSided. Scale is not negative.
type Piece struct {
	Len          int
	Dir          Linear
	Offsets      [2]Column
	Scale, Shift Column
	TwoSided     bool
	// Shared says that all entries belong to the same entry of the expression, which took their maximum.
	Shared    bool
	Cancelled float64
}

// Outcome says whether [Pieces] succeeded.
type Outcome uint8

// The outcomes of [Pieces].
const (
	Expanded Outcome = iota
	// Uneven means that the entries point in different directions, and may expand one at a time.
	Uneven
	// TooWide means that a piece has more than two unknowns, or that there would be too many pieces, or no end of them.
	TooWide
)

// expansion is one call of [Pieces]. Sums of maxima multiply out, so it gives up once it far outgrows the expression.
type expansion struct {
	ledger budget.Ledger
	most   float64
	err    error
}

// Pieces appends pieces of at most two unknowns each, whose maximum is e, entry by entry.
func Pieces(meter budget.Meter, out []Piece, e *Expr) ([]Piece, Outcome, error) {
	x := expansion{ledger: budget.Ledger{Meter: meter}, most: 1<<26 + 16*e.Bytes()}
	out, outcome := x.pieces(out, e)
	return out, outcome, x.err
}

// afford accounts for a piece with so many new columns of n entries, and reports whether to go on.
func (x *expansion) afford(columns, n int) bool {
	bytes := int(unsafe.Sizeof(Piece{})) + 8*columns*n
	if x.err != nil || x.ledger.Held()+float64(bytes) > x.most {
		return false
	}
	x.err = x.ledger.Take(bytes)
	return x.err == nil
}

// newInSum is 1 if adding the columns takes memory, and otherwise 0.
func newInSum(a, b Column) int {
	if a.Is(0) || b.Is(0) || (a.IsConstant() && b.IsConstant()) {
		return 0
	}
	return 1
}

// newInProduct is the same for multiplying them.
func newInProduct(a, b Column) int {
	if a.IsConstant() || b.IsConstant() {
		return 0
	}
	return 1
}

func (x *expansion) pieces(out []Piece, e *Expr) ([]Piece, Outcome) {
	start, outcome := len(out), Expanded
	switch e.Kind {
	case Affine, Abs:
		if len(e.Dir) > 2 {
			return out, TooWide
		}
		if e.Kind == Affine && e.Len > BlockSize && e.Scale.IsConstant() && len(e.Dir) > 0 {
			// As an offset, the shift stays a view of its column when the piece is later weighted.
			if lo, hi := e.Shift.Range(e.Len); !math.IsInf(hi-lo, 0) && !math.IsInf(lo, 0) {
				return append(out, Piece{
					Len: e.Len, Dir: e.Dir.Times(e.Scale.At(0)), Offsets: [2]Column{e.Shift},
					Scale: Constant(1), Cancelled: e.Cancelled,
				}), Expanded
			}
		}
		out = append(out, Piece{
			Len: e.Len, Dir: e.Dir, Offsets: [2]Column{e.Offset}, Scale: Constant(1), TwoSided: e.Kind == Abs,
		})
	case Max, Chebyshev:
		if e.gathered && e.Len > 1 {
			return out, Uneven
		}
		out, outcome = x.piecesOfMax(out, e)
	case Sum, Rectilinear:
		out, outcome = x.piecesOfSum(out, e)
	case Opposite, Min, Zone, Square, Sited, Euclidean, GreatCircle:
		return out, TooWide
	}
	for i := start; i < len(out) && outcome == Expanded; i++ {
		p := &out[i]
		columns := newInProduct(p.Scale, e.Scale) + newInProduct(p.Shift, e.Scale) + newInSum(p.Shift, e.Shift)
		if !x.afford(columns, max(p.Len, e.Len)) {
			return out, TooWide
		}
		outcome = p.scaleAndShift(e)
	}
	return out, outcome
}

// appendEntries appends the pieces of the maximum of all entries of e, going one entry at a time where need be.
func (x *expansion) appendEntries(out []Piece, e *Expr) ([]Piece, Outcome) {
	start := len(out)
	out, outcome := x.pieces(out, e)
	if outcome == Uneven && e.Len > 1 {
		out, outcome = out[:start], Expanded
		for j := 0; j < e.Len && outcome == Expanded; j++ {
			out, outcome = x.pieces(out, e.Entry(j))
		}
	}
	if outcome != Expanded {
		return out, TooWide
	}
	for i := start; i < len(out); i++ {
		out[i].Shared = out[i].Len > 1
	}
	return out, Expanded
}

func (x *expansion) piecesOfMax(out []Piece, e *Expr) ([]Piece, Outcome) {
	outcome := Expanded
	for _, arg := range e.Args {
		if e.Reduces {
			out, outcome = x.appendEntries(out, arg)
		} else {
			out, outcome = x.pieces(out, arg)
		}
		if outcome != Expanded {
			break
		}
	}
	return out, outcome
}

func (x *expansion) piecesOfSum(out []Piece, e *Expr) ([]Piece, Outcome) {
	// Each summand is a node of its own here, so a long sum is better left to a method that reads it as a batch.
	const mostSummands = 20
	args := e.Args
	if e.Reduces {
		if Count(args) > mostSummands {
			return out, TooWide
		}
		args = nil
		for arg, j := range e.Operands(0) {
			args = append(args, arg.Entry(j))
		}
	}
	sums, outcome := x.pieces(nil, args[0])
	for _, arg := range args[1:] {
		if outcome != Expanded {
			break
		}
		var next []Piece
		if next, outcome = x.pieces(nil, arg); outcome != Expanded {
			break
		}
		before := max(len(sums), len(next))
		sums, outcome = x.addAll(sums, next)
		if outcome == Expanded && len(sums) > max(before, fewPieces) && isPlanar(sums) {
			sums, outcome = upperEnvelope(sums)
		}
	}
	return append(out, sums...), outcome
}

// addAll returns the pieces of max(left) + max(right).
func (x *expansion) addAll(left, right []Piece) ([]Piece, Outcome) {
	left, okLeft := unshared(left)
	right, okRight := unshared(right)
	if !okLeft || !okRight {
		return nil, TooWide
	}
	sums := make([]Piece, 0, 2)
	for _, a := range left {
		for _, b := range right {
			// |u| + |v| is the greater of |u + v| and |u - v|, so two two-sided pieces stay two-sided.
			both := a.TwoSided && b.TwoSided
			columns := newInSum(a.Offsets[0], a.Offsets[1]) + newInSum(b.Offsets[0], b.Offsets[1])
			columns += newInSum(a.Shift, b.Shift)
			for _, p := range a.signs(!both) {
				for _, q := range b.signs(true) {
					if !x.afford(columns, max(a.Len, b.Len)) {
						return nil, TooWide
					}
					sum, outcome := addPieces(a, p, b, q)
					if outcome != Expanded {
						return nil, outcome
					}
					sum.TwoSided = both
					sums = append(sums, sum)
				}
			}
		}
	}
	return sums, Expanded
}

var bothSigns = []float64{1, -1}

func (p *Piece) signs(split bool) []float64 {
	if p.TwoSided && split {
		return bothSigns
	}
	return bothSigns[:1]
}

// unshared replaces each shared piece by its greatest entry, which exists when the entries are parallel.
func unshared(pieces []Piece) (out []Piece, ok bool) {
	for i, p := range pieces {
		if !p.Shared {
			if out != nil {
				out = append(out, p)
			}
			continue
		}
		if !p.Scale.IsConstant() {
			return nil, false
		}
		if out == nil {
			out = append([]Piece{}, pieces[:i]...)
		}
		for _, sign := range p.signs(true) {
			shift := math.Inf(-1)
			for j := range p.Len {
				shift = max(shift, sign*p.Scale.At(0)*(p.Offsets[0].At(j)+p.Offsets[1].At(j))+p.Shift.At(j))
			}
			out = append(out, Piece{
				Len: 1, Dir: p.Dir.Times(sign), Scale: p.Scale, Shift: Constant(shift), Cancelled: p.Cancelled,
			})
		}
	}
	if out == nil {
		return pieces, true
	}
	return out, true
}

// addPieces returns the one-sided piece a + b, with the signs p and q inside their scales.
func addPieces(a Piece, p float64, b Piece, q float64) (Piece, Outcome) {
	if a.isFixed() || a.Scale.Is(0) {
		a, p, b, q = b, q, a, p
	}
	n := max(a.Len, b.Len)
	k, even := ratio(b.Scale, a.Scale, n)
	if b.isFixed() || b.Scale.Is(0) {
		k, even = 0, true
	}
	if !even {
		return Piece{}, Uneven
	}
	sum := Piece{Len: n, Dir: Combine(p, a.Dir, q*k, b.Dir), Scale: a.Scale}
	if len(sum.Dir) > 2 {
		return Piece{}, TooWide
	}
	sum.Offsets = [2]Column{a.offset().Times(p), b.offset().Times(q * k)}
	sum.Shift, sum.Cancelled = addColumns(a.Shift, b.Shift, n)
	sum.Cancelled = max(sum.Cancelled, a.Cancelled, b.Cancelled)
	return sum, Expanded
}

func (p *Piece) isFixed() bool { return len(p.Dir) == 0 && p.Offsets[0].Is(0) && p.Offsets[1].Is(0) }

func (p *Piece) offset() Column {
	sum, _ := addColumns(p.Offsets[0], p.Offsets[1], p.Len)
	return sum
}

// scaleAndShift applies the scale and the shift of e, which p is a piece of.
func (p *Piece) scaleAndShift(e *Expr) Outcome {
	if p.Shared && e.Len > 1 {
		return Uneven
	}
	p.Len = max(p.Len, e.Len)
	p.Scale = multiplyColumns(p.Scale, e.Scale, p.Len)
	if e.IsAffine() {
		switch lo, hi := p.Scale.Range(p.Len); {
		case lo < 0 && hi > 0:
			return Uneven
		case lo < 0:
			p.Scale, p.Dir = p.Scale.Times(-1), p.Dir.Times(-1)
		}
	}
	if p.Cancelled != 0 {
		lo, hi := e.Scale.Range(e.Len)
		p.Cancelled *= max(-lo, hi)
	}
	shift, cancelled := addColumns(multiplyColumns(p.Shift, e.Scale, p.Len), e.Shift, p.Len)
	p.Shift, p.Cancelled = shift, max(p.Cancelled, e.Cancelled, cancelled)
	return Expanded
}
