package expr

import (
	"math"
	"slices"
)

// Gathered returns affine scalars as one batch. The entries of a batch share their unknowns, so it is the envelope of
// all the scalars, in which each is absent but for its own entry.
// That takes memory only for each scalar, not for each pair.
func Gathered(scalars []*Expr) *Expr {
	n := len(scalars)
	identity := slices.Repeat([]float64{math.Inf(-1)}, 2*n-1)
	identity[n-1] = 0
	terms := make([]*Expr, n)
	for k, scalar := range scalars {
		terms[k] = Shifted(scalar, Values(identity[n-1-k:][:n]), n)
	}
	batch := Envelope(terms)
	batch.gathered = true
	return batch
}

// IsWideProduct reports whether e is like A ⊗ x for a large matrix, so that taking it apart would make a node for every
// entry of A. No entry of such a batch is affine.
func (e *Expr) IsWideProduct() bool {
	const wide = 12
	if e.Kind != Max || e.gathered || min(e.Len, len(e.Args)) < wide || slices.ContainsFunc(e.Args, isNotOnAnAxis) {
		return false
	}
	for j := range e.Len {
		present := 0
		for k := 0; k < len(e.Args) && present < 2; k++ {
			if !math.IsInf(e.Args[k].Shift.At(j), -1) {
				present++
			}
		}
		if present < 2 {
			return false
		}
	}
	return true
}

// IsOnAnAxis reports whether e is one multiple of one unknown, plus its constants.
func (e *Expr) IsOnAnAxis() bool { return e.Kind == Affine && len(e.Dir) == 1 && e.Scale.IsConstant() }

func isNotOnAnAxis(e *Expr) bool { return !e.IsOnAnAxis() }

// Links is a batch like A ⊗ x - x, seen as a table of differences. Entry j is the greatest over k of From[k] + To[j],
// where each From is a batch and each To a scalar, plus Shift[j].
type Links struct {
	From, To []*Expr
	Shift    Column
	// Cancelled is that of the batch.
	Cancelled float64
}

// LinksOf returns e as a table, if it is the sum of a product and a whole [Gathered] batch with opposite slopes.
func LinksOf(e *Expr) (links Links, ok bool) {
	if e.Kind != Sum || e.Reduces || len(e.Args) != 2 || !e.Scale.Is(1) {
		return links, false
	}
	product, scalars := e.Args[0], e.Args[1]
	if product.gathered {
		product, scalars = scalars, product
	}
	isBare := func(e *Expr) bool { return e.Scale.Is(1) && e.Shift.Is(0) }
	if !scalars.gathered || len(scalars.Args) != e.Len || !product.IsWideProduct() ||
		!isBare(product) || !isBare(scalars) {
		return links, false
	}
	slope := product.Args[0].slope()
	if slices.ContainsFunc(product.Args, func(from *Expr) bool { return from.slope() != slope }) ||
		slices.ContainsFunc(scalars.Args, func(to *Expr) bool { return !to.IsOnAnAxis() || to.slope() != -slope }) {
		return links, false
	}
	links = Links{From: product.Args, Shift: e.Shift, Cancelled: max(e.Cancelled, product.Cancelled)}
	for j, to := range scalars.Args {
		links.To = append(links.To, to.Entry(j))
	}
	return links, true
}

func (e *Expr) slope() float64 { return e.Scale.At(0) * e.Dir[0].Value }

// Link returns the affine function that From[k] gives entry j.
func (l *Links) Link(k, j int) *Expr {
	link := Shifted(Add(l.From[k].Entry(j), l.To[j]), Constant(l.Shift.At(j)), 1)
	link.Cancelled = max(link.Cancelled, l.Cancelled)
	return link
}
