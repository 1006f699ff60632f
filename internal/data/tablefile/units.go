package tablefile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/data/table"
)

// unitNames are the words of which units are made.
var unitNames = strings.Fields(`
	m km cm mm µm um nm mi ft in yd nmi metre meter kilometre kilometer mile foot feet inch ha acre sq
	g kg mg t lb oz ton tonne gram kilogram l ml litre liter gal
	s ms sec second min minute h hr hour d day wk week mo month a y yr year utc
	° º deg degree rad radian dd decimal north east n e °n °e °w °s °c °f c k kn mph kph kmh
	w kw mw gw wh kwh mwh gwh v kv hz khz mhz j kj pa kpa hpa bar db ppm kb mb gb
	% ‰ pct percent per $ € £ ¥ usd eur gbp jpy cny chf dollar euro thousand million
	count number no pc piece unit item pallet people person inhabitant resident household pax trip vehicle`)

var (
	unitJoints = regexp.MustCompile(`(?:\^-?\d|-?[²³23]|[ /_*·.])+`)
	// bracketed is how a unit of any name is marked as one.
	bracketed = regexp.MustCompile(`^[(\[][^\d()\[\]][^()\[\]]*[)\]]$`)
)

func isUnit(text string) bool {
	const longest = 40
	if len(text) > longest || isGap(strings.Trim(text, "()[]")) {
		return false
	}
	words := strings.Fields(unitJoints.ReplaceAllString(strings.ToLower(text), " "))
	isUnknown := func(word string) bool {
		return !slices.Contains(unitNames, word) && !slices.Contains(unitNames, strings.TrimSuffix(word, "s"))
	}
	return bracketed.MatchString(text) ||
		(len(words) > 0 && !slices.ContainsFunc(words, isUnknown) && !table.IsAmount(text))
}

// isNoUnit reports whether a cell in a row of units says that its column has none.
func isNoUnit(text string) bool {
	return slices.Contains([]string{"", "-", "–", "—", "[-]", "(-)", "[]", "text", "string"}, strings.ToLower(text))
}

// isUnitRow reports whether the first row gives the units of the numbers below it. Such a row has no label of its own,
// which keeps a row of data from being taken for one.
func isUnitRow(body []row) bool {
	if len(body) < 2 || body[0].numbers() > 0 {
		return false
	}
	units, unknown, dashes, unlabelled := 0, 0, 0, false
	for j, cell := range body[0].cells {
		switch numeric := isNumericColumn(body[1:], j); {
		case !numeric && isNoUnit(cell.Text):
			unlabelled = unlabelled || slices.ContainsFunc(body[1:], func(r row) bool { return r.text(j) != "" })
		case !numeric && !isUnit(cell.Text):
			return false
		case !numeric || cell.Text == "":
		case isNoUnit(cell.Text):
			dashes++
		case isUnit(cell.Text):
			units++
		case isGap(cell.Text) || cell.Kind != table.Untyped || strings.ContainsAny(cell.Text, "0123456789#"):
			return false
		default:
			unknown++
		}
	}
	return units > 0 || (unlabelled && dashes > 0 && unknown == 0)
}

// isNumericColumn reports whether most of the filled cells in column j are numbers.
func isNumericColumn(rows []row, j int) bool {
	balance := 0
	for _, r := range rows {
		if text := r.text(j); table.IsNumber(text) {
			balance++
		} else if text != "" {
			balance--
		}
	}
	return balance > 0
}
