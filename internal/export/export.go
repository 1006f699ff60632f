// Package export writes values for other programs: CSV for a spreadsheet, GeoJSON for a GIS, and LP for another solver.
package export

import (
	"math"

	"github.com/tropic-lang/tropic/internal/value"
)

// exact writes a number so that it reads back the same.
func exact(x float64) string {
	if math.IsInf(x, 0) {
		return value.FormatNumber(x)
	}
	return value.ExactNumber(x)
}
