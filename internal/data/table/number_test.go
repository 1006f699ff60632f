package table

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestParseNumber(t *testing.T) {
	none := math.NaN()
	for text, want := range map[string][2]float64{
		"12": {12, 12}, "−1.5": {-1.5, none}, "+,5": {none, 0.5}, "1,234": {1234, 1.234}, "1.234": {1.234, 1234},
		"1,234.5": {1234.5, none}, "1.234,5": {none, 1234.5}, "1\u202f234,5": {none, 1234.5}, "1'234.5": {1234.5, none},
		"12,34,567": {1234567, none}, "0,123": {none, 0.123}, "1234,567": {none, 1234.567}, "1,5E+03": {none, 1500},
		"-Inf": {math.Inf(-1), math.Inf(-1)}, "1,23,4": {none, none}, "1 2": {none, none}, "1,234 567": {none, none},
		"NaN": {none, none}, "1e999": {none, none}, "0x10": {none, none}, "1_000": {none, none}, "1-2": {none, none},
		"-": {none, none}, ".": {none, none}, "5%": {none, none}, "1.2.2026": {none, none}, "--1": {none, none},
	} {
		for k, mark := range []Mark{Point, Comma} {
			if got, ok := mark.Parse(text); ok == math.IsNaN(want[k]) || (ok && got != want[k]) {
				t.Errorf("%q under %q: got %v, %v; want %v", text, mark, got, ok, want[k])
			}
		}
	}
}

func TestQuickWayMatchesStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 200_000 {
		text := strconv.FormatFloat(random.NormFloat64()*math.Pow10(random.IntN(20)-6), 'f', random.IntN(20), 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, r := scan(text); got != want || r == notNumber || r == identifier {
			t.Fatalf("%s: got %v (reading %d)", text, got, r)
		}
	}
}
