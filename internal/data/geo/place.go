package geo

import (
	"errors"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/shape"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// ParsePlace reads a place from one cell: a pair such as (45.5, -9.25) or 45°30'N 9°15'W, or a geometry such as
// POINT (-9.25 45.5), which has the longitude first. A polygon gives its centroid.
func ParsePlace(ledger *budget.Ledger, text string) (lat, lon float64, err error) {
	text = table.Trim(text)
	if text == "" {
		return 0, 0, fault.New("the place is blank").Try("fill it in, or leave out such rows with where")
	}
	if shape.IsText(text) {
		return parseGeometry(ledger, text)
	}
	return parsePair(text)
}

func errNotAPlace(text string) error {
	return fault.New("%s is not a place", table.Quote(text)).
		Try("write (lat, lon) or POINT (lon lat); for two columns, write geo(t.lat, t.lon)")
}

func parseGeometry(ledger *budget.Ledger, text string) (lat, lon float64, err error) {
	s, system, err := shape.FromText(ledger, text)
	if flaw, ok := errors.AsType[shape.Flaw](err); ok {
		return 0, 0, fault.New("%s is not one point or a polygon: it %s", table.Quote(text), flaw).
			Try("write POINT (lon lat) or (lat, lon)")
	} else if err != nil {
		return 0, 0, err
	}
	if system.Unknown {
		return 0, 0, fault.New("%s is in a coordinate system that is not known", table.Quote(text)).
			Try("export the places in WGS 84 (EPSG:4326)")
	}
	position, ok := s.Position(system)
	if !ok {
		return 0, 0, fault.New("%s is not one point or a polygon", table.Quote(text)).
			Try("export points, or leave out such rows with where")
	}
	position = system.Degrees(position)
	return position.Lat(), position.Lon(), nil
}

// parsePair cuts a pair at the one place where both sides are angles. The surest kind of cut is tried first.
func parsePair(text string) (lat, lon float64, err error) {
	pair := unbracketed(text)
	if len(pair) > longestAngle {
		return 0, 0, errNotAPlace(text)
	}
	ways := []func(string) [][2]string{
		cutsAt(";"), cutsAt("/"), cutsAt(", "), cutsAt(" "), cutAtOnlyComma, cutsAtLetters,
	}
	for _, cuts := range ways {
		found := 0
		for _, halves := range cuts(pair) {
			if matchAngle(halves[0]) != nil && matchAngle(halves[1]) != nil {
				if y, x, mistake := parseHalves(halves); mistake == nil {
					lat, lon = y, x
					found++
				} else {
					err = mistake
				}
			}
		}
		if found == 1 {
			return lat, lon, nil
		}
		if found > 1 {
			return 0, 0, fault.New("%s can be cut into a latitude and a longitude in several ways", table.Quote(text)).
				Try("put a comma and a space between the two")
		}
		if err != nil {
			return 0, 0, err
		}
	}
	return 0, 0, errNotAPlace(text)
}

// unbracketed returns what is inside the brackets that end a text, which an address may come before, or else all of it.
func unbracketed(text string) string {
	text = strings.TrimPrefix(text, "geo:")
	open := strings.LastIndexAny(text, "([")
	if open >= 0 && (strings.HasSuffix(text, ")") || strings.HasSuffix(text, "]")) {
		return text[open+1 : len(text)-1]
	}
	return text
}

func cutsAt(separator string) func(string) [][2]string {
	return func(pair string) (cuts [][2]string) {
		for i := range len(pair) {
			// A run of spaces is one cut.
			if strings.HasPrefix(pair[i:], separator) && !strings.HasSuffix(pair[:i], separator) {
				cuts = append(cuts, [2]string{table.Trim(pair[:i]), table.Trim(pair[i+len(separator):])})
			}
		}
		return cuts
	}
}

// cutAtOnlyComma leaves 45,5,9 alone, in which any comma could be a decimal mark.
func cutAtOnlyComma(pair string) [][2]string {
	if strings.Count(pair, ",") != 1 {
		return nil
	}
	return cutsAt(",")(pair)
}

// cutsAtLetters cuts 4530N00915W and N45.5W9.25.
func cutsAtLetters(pair string) [][2]string {
	i := strings.IndexAny(pair, "NS") + 1
	if i == 1 {
		i = strings.IndexAny(pair, "EW")
	}
	if i <= 0 {
		return nil
	}
	return [][2]string{{pair[:i], pair[i:]}}
}

// parseHalves reads a latitude and then a longitude, unless their letters show the other order.
func parseHalves(halves [2]string) (lat, lon float64, err error) {
	first, firstAxis, err := parseAngle(halves[0], Latitude)
	if err != nil {
		return 0, 0, err
	}
	second, secondAxis, err := parseAngle(halves[1], Longitude)
	switch {
	case err != nil:
		return 0, 0, err
	case firstAxis == NoAxis && secondAxis == NoAxis, firstAxis == Latitude && secondAxis == Longitude:
		return first, second, nil
	case firstAxis == Longitude && secondAxis == Latitude:
		return second, first, nil
	}
	return 0, 0, fault.New("%s and %s are not a latitude and a longitude",
		table.Quote(halves[0]), table.Quote(halves[1])).
		Try("give one of them N or S and the other E or W, or give neither a letter")
}
