package geo

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// Axis is what an angle measures.
type Axis uint8

// The axes. An angle without a hemisphere's letter has NoAxis.
const (
	NoAxis Axis = iota
	Latitude
	Longitude
)

func (a Axis) String() string { return [...]string{"coordinate", "latitude", "longitude"}[a] }

// longestAngle is more bytes than any angle, or pair of them, needs.
const longestAngle = 200

// plainMarks gives each of the signs that keyboards and word processors make one spelling.
var plainMarks = strings.NewReplacer(
	"º", "°", "˚", "°", "degrees", "°", "deg", "°",
	"''", `"`, "′′", `"`, "’’", `"`, "´´", `"`, "″", `"`, "”", `"`, "“", `"`, "sec", `"`,
	"′", "'", "’", "'", "‘", "'", "´", "'", "`", "'", "min", "'",
	"−", "-", "–", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\t", " ",
	"north", "n", "south", "s", "east", "e", "west", "w",
)

// anglePattern is a hemisphere, a sign, degrees, minutes, seconds and a hemisphere. Each number has its own mark after
// it, or a mark that only parts it from the next. In 45d30m15s, the s is not south.
var anglePattern = func() *regexp.Regexp {
	const number = `(\d+(?:\.\d*)?|\.\d+)`
	const seconds = `(?:(?: *['m:-] *| +)` + number + `(?: *")?| *['m])?`
	return regexp.MustCompile(`^([nsew]?) *([+-]?) *` + number +
		`(?:(?: *[°d:-] *| +)` + number + seconds + `| *[°d])? *([nsew]?)$`)
}()

var (
	letterSeconds = regexp.MustCompile(`(m *[\d.]+ *)s`)
	// innerLetter is the hemisphere in the place of the degree sign, as in 45N30.
	innerLetter = regexp.MustCompile(`^(\d+)([nsw])(\d.*)$`)
)

// ParseAngle reads degrees in any of the usual spellings: -9.25, 9,25 W, N45.5, 45°30'00"N, 45 30 0 N or 453000N.
func ParseAngle(text string, want Axis) (float64, error) {
	degrees, axis, err := parseAngle(text, want)
	if err == nil && axis != NoAxis && axis != want {
		return 0, fault.New("%s is a %s, not a %s: are the two swapped?", table.Quote(text), axis, want).
			Try("give the latitude first and the longitude second")
	}
	return degrees, err
}

// parseAngle also returns the axis that the text's letter shows.
func parseAngle(text string, want Axis) (float64, Axis, error) {
	text = table.Trim(text)
	if text == "" {
		return 0, NoAxis, fault.New("the %s is blank", want).Try("fill it in, or leave out such rows with where")
	}
	match := matchAngle(text)
	if match == nil {
		return 0, NoAxis, errSpelling(text, want)
	}
	letter, sign, parts := match[1]+match[6], match[2], match[3:6]
	if len(letter) > 1 || (letter != "" && sign == "-") {
		return 0, NoAxis, fault.New("%s gives its direction twice", table.Quote(text)).
			Try("write either a sign or one of the letters N, S, E and W")
	}
	axis := NoAxis
	if letter != "" {
		axis = Longitude
		if letter == "n" || letter == "s" {
			axis = Latitude
		}
		if parts[1] == "" && !strings.Contains(text, "°") {
			parts = unpack(parts[0], axis)
		}
	}
	degrees, err := sexagesimal(text, parts)
	if sign == "-" || letter == "s" || letter == "w" {
		degrees = 0 - degrees // a plain minus would make 0°W print as -0
	}
	return degrees, axis, err
}

func matchAngle(text string) []string {
	if len(text) > longestAngle {
		return nil
	}
	plain := strings.ReplaceAll(plainMarks.Replace(strings.ToLower(text)), ",", ".")
	if match := anglePattern.FindStringSubmatch(plain); match != nil && !strings.Contains(plain, "m") {
		return match
	}
	plain = letterSeconds.ReplaceAllString(plain, `$1"`)
	return anglePattern.FindStringSubmatch(innerLetter.ReplaceAllString(plain, "$1°$3$2"))
}

func errSpelling(text string, want Axis) error {
	return fault.New("%s is not a %s", table.Quote(text), want).
		Try(`write degrees as -9.25, 9.25W, 9°15'00"W or 0091500W`)
}

// unpack cuts DDMM or DDMMSS into its parts. A longitude may have three digits of degrees, and a latitude a spare zero.
func unpack(packed string, axis Axis) []string {
	whole, _, _ := strings.Cut(packed, ".")
	switch n := len(whole); {
	case n == 4 || (n == 5 && (axis == Longitude || whole[0] == '0')):
		return []string{packed[:n-2], packed[n-2:]}
	case n == 5 || n == 6 || n == 7:
		return []string{packed[:n-4], packed[n-4 : n-2], packed[n-2:]}
	}
	return []string{packed}
}

// sexagesimal adds up degrees, minutes and seconds, of which the later ones may be empty.
func sexagesimal(text string, parts []string) (float64, error) {
	total, perDegree := 0.0, 1.0
	for i, part := range parts {
		if part == "" {
			break
		}
		x, _ := strconv.ParseFloat(part, 64) // the pattern lets only short decimals through
		if i > 0 && strings.Contains(parts[i-1], ".") {
			return 0, fault.New("%s has a fraction before its last part", table.Quote(text)).
				Try("give one angle, in which only the last number has decimals")
		}
		// Rounding makes 60 seconds of 59.6, and programs do print that.
		if (i == 1 && x >= 60) || (i == 2 && x > 60) {
			unit := [...]string{1: "minutes", 2: "seconds"}[i]
			return 0, fault.New("%s has %s %s, and there are only 60", table.Quote(text), part, unit).
				Try("mend it; a decimal fraction of a degree is written after a point, as in 45.7N")
		}
		total += x / perDegree
		perDegree *= 60
	}
	return total, nil
}
