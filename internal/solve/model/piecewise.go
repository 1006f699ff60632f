package model

// IsPiecewiseLinear reports whether the model is made of affine pieces of real unknowns. It need not be convex.
func (m *Model) IsPiecewiseLinear() bool { return !m.IsCurved() && !m.HasSites() }
