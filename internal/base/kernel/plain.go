package kernel

// plain is the portable unit, and the reference for the others.
var plain = &unit{
	name:       "plain",
	width:      plainWidth,
	tile:       plainTile,
	axpy:       plainAxpy,
	dot:        plainDot,
	firstGain:  plainFirstGain,
	firstBelow: plainFirstBelow,
	bounds:     plainBounds,
	distances:  plainDistances,
	extremes:   plainExtremes,
	moments:    plainMoments,
}

const plainWidth = 4

// A fixedOp carries an Op in a type, as the length of an array. The compiler
// makes a copy of a generic loop for each length and folds the tests of the Op
// away, which it would not do for a method or a function value.
type fixedOp interface {
	maxPlus | minPlus | maxTimes | minTimes | maxMin | minMax
}

type (
	maxPlus  [MaxPlus]struct{}
	minPlus  [MinPlus]struct{}
	maxTimes [MaxTimes]struct{}
	minTimes [MinTimes]struct{}
	maxMin   [MaxMin]struct{}
	minMax   [MinMax]struct{}
)

// step returns sum ⊕ a ⊗ b.
func step(op Op, sum, a, b float64) float64 {
	t := a + b
	switch {
	case op == MaxTimes || op == MinTimes:
		t = a * b
	case op == MaxMin && a < b || op == MinMax && a > b:
		t = a
	case op >= MaxMin:
		t = b
	}
	if op&1 == 0 && t > sum || op&1 != 0 && t < sum {
		return t
	}
	return sum
}

func plainTile(op Op, c []float64, cStride int, a []float64, aStride int, b []float64) {
	switch op {
	case MaxPlus:
		tileOf[maxPlus](c, cStride, a, aStride, b)
	case MinPlus:
		tileOf[minPlus](c, cStride, a, aStride, b)
	case MaxTimes:
		tileOf[maxTimes](c, cStride, a, aStride, b)
	case MinTimes:
		tileOf[minTimes](c, cStride, a, aStride, b)
	case MaxMin:
		tileOf[maxMin](c, cStride, a, aStride, b)
	case MinMax:
		tileOf[minMax](c, cStride, a, aStride, b)
	}
}

func tileOf[F fixedOp](c []float64, cStride int, a []float64, aStride int, b []float64) {
	var fixed F
	op := Op(len(fixed))
	depth := len(b) / plainWidth
	for i := 0; i < tileRows; i += 2 {
		p, q := (*[plainWidth]float64)(c[i*cStride:]), (*[plainWidth]float64)(c[(i+1)*cStride:])
		p0, p1, p2, p3 := p[0], p[1], p[2], p[3]
		q0, q1, q2, q3 := q[0], q[1], q[2], q[3]
		upper, lower := a[i*aStride:][:depth], a[(i+1)*aStride:][:depth]
		for k, u := range upper {
			l, r := lower[k], b[k*plainWidth:k*plainWidth+plainWidth:k*plainWidth+plainWidth]
			p0, q0 = step(op, p0, u, r[0]), step(op, q0, l, r[0])
			p1, q1 = step(op, p1, u, r[1]), step(op, q1, l, r[1])
			p2, q2 = step(op, p2, u, r[2]), step(op, q2, l, r[2])
			p3, q3 = step(op, p3, u, r[3]), step(op, q3, l, r[3])
		}
		p[0], p[1], p[2], p[3] = p0, p1, p2, p3
		q[0], q[1], q[2], q[3] = q0, q1, q2, q3
	}
}

func plainAxpy(op Op, y []float64, a float64, x []float64) {
	switch op {
	case MaxPlus:
		axpyOf[maxPlus](y, a, x)
	case MinPlus:
		axpyOf[minPlus](y, a, x)
	case MaxTimes:
		axpyOf[maxTimes](y, a, x)
	case MinTimes:
		axpyOf[minTimes](y, a, x)
	case MaxMin:
		axpyOf[maxMin](y, a, x)
	case MinMax:
		axpyOf[minMax](y, a, x)
	}
}

func axpyOf[F fixedOp](y []float64, a float64, x []float64) {
	var fixed F
	for j, yj := range y[:len(x)] {
		y[j] = step(Op(len(fixed)), yj, a, x[j])
	}
}

// plainProduct needs no preparation, which suits small operands.
func plainProduct(p *product) {
	switch p.op {
	case MaxPlus:
		productOf[maxPlus](p)
	case MinPlus:
		productOf[minPlus](p)
	case MaxTimes:
		productOf[maxTimes](p)
	case MinTimes:
		productOf[minTimes](p)
	case MaxMin:
		productOf[maxMin](p)
	case MinMax:
		productOf[minMax](p)
	}
}

func productOf[F fixedOp](p *product) {
	var fixed F
	op := Op(len(fixed))
	b, stride := p.b.Data, p.b.Stride
	for i := range p.c.Rows {
		x, y := p.a.row(i), p.c.row(i)
		for j, sum := range y {
			if p.overwrite {
				sum = op.Zero()
			}
			for k, xk := range x {
				sum = step(op, sum, xk, b[k*stride+j])
			}
			y[j] = sum
		}
	}
}

func plainDot(op Op, x, y []float64) float64 {
	switch op {
	case MaxPlus:
		return dotOf[maxPlus](x, y)
	case MinPlus:
		return dotOf[minPlus](x, y)
	case MaxTimes:
		return dotOf[maxTimes](x, y)
	case MinTimes:
		return dotOf[minTimes](x, y)
	case MaxMin:
		return dotOf[maxMin](x, y)
	default:
		return dotOf[minMax](x, y)
	}
}

func dotOf[F fixedOp](x, y []float64) float64 {
	var fixed F
	op := Op(len(fixed))
	sum := op.Zero()
	for k, yk := range y[:len(x)] {
		sum = step(op, sum, x[k], yk)
	}
	return sum + 0 // which of −0 and +0 wins would depend on the order of the terms
}

func plainFirstGain(y []float64, a float64, x []float64) int {
	for j, yj := range y[:len(x)] {
		if a+x[j] > yj {
			return j
		}
	}
	return len(x)
}

func plainFirstBelow(least float64, x []float64) int {
	for j, xj := range x {
		if !(xj >= least) {
			return j
		}
	}
	return len(x)
}
