package semifield

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Eigenvalues returns every λ for which A ⊗ v = λ ⊗ v has a solution other than
// zero, the greatest first. A strongly connected component gives its best cycle
// mean if no component that reaches it has a better one, and a column of zeros
// gives zero (Butkovič, "Max-linear Systems: Theory and Algorithms", 2010, chapter 4).
func (s Semifield) Eigenvalues(ctx context.Context, a Matrix) ([]float64, error) {
	sp, err := s.spectrumOf(ctx, a)
	if err != nil {
		return nil, err
	}
	return sp.eigenvalues(ctx)
}

// Eigenspace is [Semifield.Eigenvectors] for any one of [Semifield.Eigenvalues].
// For zero it gives a unit vector for each column of zeros. There are no columns
// unless λ is an eigenvalue, up to rounding.
func (s Semifield) Eigenspace(ctx context.Context, a Matrix, λ float64) (Matrix, error) {
	sp, err := s.spectrumOf(ctx, a)
	if err != nil {
		return Matrix{}, err
	}
	return sp.eigenspace(ctx, λ)
}

// ties reports whether two cycles have the same mean, up to rounding.
func (sp *spectrum) ties(c, d cycle) bool {
	if c.exact == nil || d.exact == nil {
		return c.mean == d.mean
	}
	gap := sp.zero()
	gap.sub(c.exact, d.exact)
	return math.Abs(sp.float(gap)) <= c.doubt+d.doubt
}

// spectralClasses returns the components that give each eigenvalue. Both the
// eigenvalues and the components of each have the greatest mean first.
func (sp *spectrum) spectralClasses(ctx context.Context) ([][]int, error) {
	var spectral []int
	rivals := make([]cycle, len(sp.members)) // the best cycle that each component's arcs lead to
	for c, members := range slices.Backward(sp.members) {
		rivals[c] = sp.cycles[c]
		for _, k := range members {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			heads, _ := sp.arcs(k)
			for _, i := range heads {
				if rivals[sp.of[i]].beats(rivals[c]) {
					rivals[c] = rivals[sp.of[i]]
				}
			}
		}
		heads, _ := sp.arcs(members[0])
		if len(heads) == 0 || sp.cycles[c].nodes != nil && sp.ties(sp.cycles[c], rivals[c]) {
			spectral = append(spectral, c)
		}
	}
	slices.SortFunc(spectral, func(c, d int) int {
		switch {
		case sp.cycles[c].beats(sp.cycles[d]):
			return -1
		case sp.cycles[d].beats(sp.cycles[c]):
			return 1
		}
		return cmp.Compare(sp.members[c][0], sp.members[d][0])
	})
	var classes [][]int
	for _, c := range spectral {
		if last := len(classes) - 1; last >= 0 && sp.ties(sp.cycles[c], sp.cycles[classes[last][0]]) {
			classes[last] = append(classes[last], c)
		} else {
			classes = append(classes, []int{c})
		}
	}
	return classes, nil
}

func (sp *spectrum) eigenvalues(ctx context.Context) ([]float64, error) {
	classes, err := sp.spectralClasses(ctx)
	values := make([]float64, len(classes))
	for at, components := range classes {
		values[at] = sp.meanOf(sp.cycles[components[0]])
	}
	return values, err
}

func (sp *spectrum) eigenspace(ctx context.Context, λ float64) (Matrix, error) {
	classes, err := sp.spectralClasses(ctx)
	if err = cmp.Or(err, sp.checkEntries([]float64{λ})); err != nil {
		return Matrix{}, err
	}
	components := sp.classesOf(λ, classes)
	if components == nil || λ == sp.Zero() {
		return sp.unitVectors(ctx, components)
	}
	sp.best = sp.cycles[components[0]]
	slices.Sort(components)
	for c := range sp.members {
		if _, gives := slices.BinarySearch(components, c); !gives {
			sp.leftOut = append(sp.leftOut, c)
		}
	}
	return sp.eigenvectors(ctx)
}

// classesOf returns the components whose eigenvalue is nearest to λ, or nil if none is within rounding of it.
func (sp *spectrum) classesOf(λ float64, classes [][]int) (nearest []int) {
	least := math.Inf(1)
	for _, components := range classes {
		c := sp.cycles[components[0]]
		if sp.meanOf(c) == λ {
			return components
		}
		gap := math.Abs(sp.scaled(λ) - c.mean)
		if gap < least && gap <= c.doubt+blur*sp.size(c.mean) {
			nearest, least = components, gap
		}
	}
	return nearest
}

// unitVectors returns the columns of I for some components of one node each.
func (sp *spectrum) unitVectors(ctx context.Context, components []int) (Matrix, error) {
	size := float64(sp.nodes()) * float64(len(components))
	if err := afford(ctx, 8*size, size); err != nil {
		return Matrix{}, err
	}
	v, err := sp.Semifield.zeros(ctx, sp.nodes(), len(components))
	if err != nil {
		return Matrix{}, err
	}
	for j, c := range components {
		v.Row(sp.members[c][0])[j] = sp.One()
	}
	return v, nil
}
