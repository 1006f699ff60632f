package semifield

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tropic-lang/tropic/internal/base/kernel"
)

var (
	// ErrShape is wrapped by errors about dimensions that do not fit.
	ErrShape = errors.New("wrong shape")
	// ErrDomain is wrapped by errors about a number that an operation does not
	// take: NaN, a negative entry in a times semifield, or a negative count.
	ErrDomain = errors.New("invalid number")
)

// check verifies that each operand is a well-formed matrix over s.
func (s Semifield) check(ctx context.Context, operands ...Matrix) error {
	if s > MinMax {
		return fmt.Errorf("%w: %v is not one of the semifields", ErrDomain, s)
	}
	for _, m := range operands {
		if size, ok := entries(m.Rows, m.Cols); !ok || size != len(m.Data) {
			return fmt.Errorf("%w: a %s matrix cannot have %d entries", ErrShape, m.shape(), len(m.Data))
		}
		for lo := 0; lo == 0 || lo < len(m.Data); lo += chunk {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := s.checkEntries(m.Data[lo:min(lo+chunk, len(m.Data))]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s Semifield) checkEntries(v []float64) error {
	switch i := kernel.FirstInvalid(s.op(), v); {
	case i == len(v):
		return nil
	case math.IsNaN(v[i]):
		return fmt.Errorf("%w: an entry is NaN", ErrDomain)
	default:
		return fmt.Errorf("%w: %v has no negative numbers, but an entry is %v", ErrDomain, s, v[i])
	}
}

// checkSquare is check for the operations that need a square matrix.
func (s Semifield) checkSquare(ctx context.Context, a Matrix) error {
	if a.Rows != a.Cols {
		return fmt.Errorf("%w: the matrix must be square, but it is %s", ErrShape, a.shape())
	}
	return s.check(ctx, a)
}

// checkSystem is check for a square matrix with a vector of the same size.
func (s Semifield) checkSystem(ctx context.Context, a Matrix, v []float64) error {
	if err := s.checkSquare(ctx, a); err != nil {
		return err
	}
	if len(v) != a.Rows {
		return errVectorLength(a, v)
	}
	return s.check(ctx, column(v))
}

func errVectorLength(a Matrix, v []float64) error {
	return fmt.Errorf("%w: a %s matrix needs a vector of length %d, not %d", ErrShape, a.shape(), a.Cols, len(v))
}
