package export

import (
	"fmt"
	"strconv"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// MatrixMarket writes the stored entries of a matrix in the coordinate form of the Matrix Market format.
func MatrixMarket(meter budget.Meter, m *value.Sparse) (string, error) {
	text := value.TextBuilder{Meter: meter}
	text.Write("%%MatrixMarket matrix coordinate real general\n")
	// Other programs take the rest to be 0.
	text.Write("% Entries that are not listed are ", value.FormatNumber(m.Background), ".\n")
	text.Write(fmt.Sprintf("%d %d %d\n", m.Rows, m.Cols, len(m.Values)))
	for i := 0; i < m.Rows && text.Err == nil; i++ {
		columns, values := m.Row(i)
		for k, j := range columns {
			text.Write(strconv.Itoa(i+1), " ", strconv.Itoa(int(j)+1), " ", value.ExactNumber(values[k]), "\n")
		}
	}
	return text.Finish()
}
