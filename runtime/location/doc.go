// Package location solves minimax single-facility location problems completely: it gives every optimum and what binds
// there, or the constraints that conflict.
//
// A [Problem] asks for the point x that minimises the greatest of Weights[j]·d(x, Points[j]) + Addends[j]. The four
// problems of N. Krivulin, "Algebraic solution of minimax single-facility constrained location problems with Chebyshev
// and rectilinear distances", are recognised and solved in closed form, in time linear in the number of points:
//
//	Theorem 3  Chebyshev    bounds, and Differences(B, nil)
//	Theorem 5  Chebyshev    bounds, and Differences(B, c)
//	Theorem 7  Rectilinear  in the plane: Between on x₁ + x₂, on x₂ - x₁ and on x₁
//	Theorem 9  Rectilinear  in the plane: Between on x₁ + x₂, on x₂ - x₁ and on c·x₁ - x₂
//
// Package [github.com/tropic-lang/tropic/runtime/location/closedform] holds the closed forms themselves.
// Each may have caps on the distances. Any other half-spaces, in any dimension, are solved by linear programming.
// The [Euclidean] and [GreatCircle] metrics and the [Minisum] objective have methods of their own, and their optima are
// global too.
//
// [PCentre], [PMedian] and [Cover] place [Several] sites, freely in the plane or among candidates, and prove the
// optimum. [MaxCover] and [FixedCharge] choose among candidates too, which may have costs and capacities.
// Indices count from 0.
package location
