package region

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func newMending(repair bool) *Mending {
	return &Mending{Repair: repair, Place: func(p [2]float64) string { return fmt.Sprint(p) }}
}

func TestRepairIsTheEvenOddRule(t *testing.T) {
	random, repaired := rand.New(rand.NewPCG(3, 4)), 0
	for trial := range 300 {
		scale := math.Pow10(3*(trial%5) - 6)
		polygon := make(Polygon, 1+random.IntN(3))
		for k := range polygon {
			for range 4 + random.IntN(6) {
				p := point{6 * random.Float64(), 6 * random.Float64()}
				if trial%2 == 0 { // whole corners give many ties
					p = point{math.Floor(p[0]), math.Floor(p[1])}
				}
				polygon[k] = append(polygon[k], point{scale * p[0], scale * p[1]})
			}
		}
		mending := newMending(true)
		r, err := NewMended(free, zonesOf(polygon), Precision{}, mending)
		if mending.Flat == len(polygon) {
			continue
		} else if err != nil {
			t.Fatalf("%v: %v", polygon, err)
		}
		_, err = NewMended(free, zonesOf(polygon), Precision{}, newMending(false))
		if (err != nil) != (mending.Repaired > 0) {
			t.Fatalf("%v: %+v with repair, and %v without", polygon, mending, err)
		}
		repaired += mending.Repaired
		for range 50 * mending.Repaired {
			p := point{6 * scale * random.Float64(), 6 * scale * random.Float64()}
			if got, _ := r.Contains(p); got != covered([]Polygon{polygon}, p) {
				t.Fatalf("%v: %v is inside: %v", polygon, p, got)
			}
		}
	}
	if repaired < 200 {
		t.Errorf("only %d polygons were repaired", repaired)
	}
}

// TestEachSmallLoopIsMended has more than 1% of the zone in loops, both outside the outline and curled up inside it.
func TestEachSmallLoopIsMended(t *testing.T) {
	ring := ringOf(0, 0)
	for x := 5.0; x < 95; x += 10 {
		ring = append(ring, ringOf(x+2, 0, x+2, 1, x, 1, x, -1, x+3, -1, x+3, 0)...)
	}
	ring = append(ring, ringOf(101, 0, 100, -1, 100, 10, 0, 10)...)
	mending := newMending(false)
	r, err := NewMended(free, zonesOf(Polygon{ring}), Precision{}, mending)
	if err != nil || mending.Loops != 10 {
		t.Fatalf("got %+v, %v", mending, err)
	}
	for p, want := range map[point]bool{{6, 0.5}: true, {6, -0.5}: true, {10, -0.5}: false, {100.2, -0.2}: true} {
		if got, _ := r.Contains(p); got != want {
			t.Errorf("%v is inside: %v", p, got)
		}
	}
}
