// Package semifield is linear algebra over the four idempotent semifields of
// real numbers: max-plus, min-plus, max-times and min-times. It also serves
// the bottleneck algebras max-min and min-max.
//
// The operations are methods of a [Semifield], on float64 values, on dense
// matrices and on [Sparse] ones. A [Network] gives the paths and cycles of a
// sparse matrix.
//
// Theorem numbers refer to N. Krivulin, "Algebraic solution of
// minimax single-facility constrained location problems with Chebyshev and
// rectilinear distances".
//
// # Elements
//
// Words such as "greater", "above" and "best" refer to the order that ⊕
// defines, which in the two min semifields is the reverse of the numeric one.
// Each semifield is completed by a top element, which stands for divergence.
// Zero absorbs everything, the top element included. No result holds NaN.
//
// A square matrix is also a graph: an entry A[i, j] other than zero is an edge
// from node i to node j. Nodes count from 0.
//
// In a bottleneck algebra ⊗ has no inverses. Conjugates, the roots of polynomials
// and everything about the means of cycles then give an error that matches
// [errors.ErrUnsupported].
//
// # Rounding
//
// In the plus semifields, results on whole numbers are exact while sums stay
// below 2⁵³; in the times semifields the same holds for powers of two within the
// range of float64. On other data a cycle counts as one if it misses one by
// less than about 2e-13 of the total size of its own entries (in the times
// semifields, of their logarithms, each counted as at least 1). So the cycle
// 0.1, 0.2, −0.3 does not diverge, and neither the unit of measurement nor large
// entries elsewhere in the matrix change the verdict.
//
// Eigenvalues, eigenvectors, critical nodes and permanents add weights exactly,
// so entries may differ in size by any factor, and a stand-in for an absent edge,
// such as −1e30, does no harm. They take such a number to be free of rounding.
// Products and closures add in float64, so each result is as accurate as the
// entries on its own path allow.
//
// # Errors, memory and concurrency
//
// Matrix operations report operands that do not fit with [ErrShape] and entries
// outside the semifield with [ErrDomain]. Those that take a context return its
// error soon after it ends. They change no arguments, and only a Network keeps
// one, so they are safe for concurrent use. Dense operations other than
// TwoSided and Transient need at most the space of three more matrices beside the
// result. Large products and closures use all processors, and AVX2 or AVX-512
// where there is one.
package semifield
