// Command bench measures tropic beside its peers in one run, and prints a Markdown table of the ratios.
//
// Run it from this folder. Arguments choose groups: algebra, exact, networks, location, scaling, spellings, curved,
// sites, regions, programs, interpreter, files, startup, cliffs, roads, textbook, plans, and the long searches for
// several sites: points, million, stopped, large.
// The peers outside Go need gcc, g++, GraphBLAS, LEMON, Boost and SciPy; a row whose peer is missing says so.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"slices"
	"time"
)

// suite is one run. Its first error ends it.
type suite struct{ scratch string }

func main() {
	log.SetFlags(0)
	flag.Parse()
	scratch, err := os.MkdirTemp("", "tropic-bench")
	if err != nil {
		log.Fatal(err)
	}
	err = (&suite{scratch}).run(flag.Args())
	os.RemoveAll(scratch)
	if err != nil {
		log.Fatal(err)
	}
}

func (s *suite) run(chosen []string) error {
	fmt.Printf("%s, %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0))
	fmt.Println("| Work | tropic | Beside | Ratio | Target |\n|---|---|---|---|---|")
	for _, group := range []struct {
		name    string
		measure func() error
	}{
		{"algebra", s.algebra}, {"exact", s.exact}, {"networks", s.networks}, {"location", s.location},
		{"scaling", s.scaling}, {"spellings", s.spellings}, {"curved", s.curved},
		{"sites", s.sites}, {"regions", s.regions}, {"programs", s.programs},
		{"plans", s.plans}, {"large", s.largePlans},
		{"interpreter", s.interpreter}, {"files", s.files}, {"startup", s.startup},
		{"roads", s.roads}, {"textbook", s.textbook},
		{"cliffs", s.cliffs},
		{"points", s.centresOfPoints}, {"million", s.millionCentres}, {"stopped", stoppedCentres},
	} {
		if len(chosen) == 0 || slices.Contains(chosen, group.name) {
			if err := group.measure(); err != nil {
				return fmt.Errorf("%s: %w", group.name, err)
			}
		}
	}
	return nil
}

func row(work, own, beside, ratio, target string) {
	fmt.Printf("| %s | %s | %s | %s | %s |\n", work, own, beside, ratio, target)
}

func verdict(target string, met bool) string {
	if met {
		return target + ", met"
	}
	return target + ", **missed**"
}

// faster prints how many times quicker tropic is than a peer. A target of 0 is none.
func faster(work string, own float64, peer string, theirs, target float64) {
	goal := ""
	if target > 0 {
		goal = verdict(fmt.Sprintf("%g×", target), theirs/own >= target)
	}
	ratio := fmt.Sprintf("%.0f× faster", theirs/own)
	if theirs/own < 10 {
		ratio = fmt.Sprintf("%.1f× faster", theirs/own)
	}
	row(work, duration(own), peer+" "+duration(theirs), ratio, goal)
}

// atMost prints tropic's time as a multiple of another.
func atMost(work string, own float64, other string, theirs, target float64) {
	row(work, duration(own), other+" "+duration(theirs), fmt.Sprintf("%.1f× the time", own/theirs),
		verdict(fmt.Sprintf("at most %g×", target), own/theirs <= target))
}

func unavailable(work string, own float64, peer string, err error) {
	log.Printf("%s: %v", peer, err)
	row(work, duration(own), peer+" is not available", "", "")
}

func duration(seconds float64) string {
	switch {
	case seconds >= 1:
		return fmt.Sprintf("%.3g s", seconds)
	case seconds >= 1e-3:
		return fmt.Sprintf("%.3g ms", seconds*1e3)
	}
	return fmt.Sprintf("%.3g µs", seconds*1e6)
}

// best returns the least seconds of several runs of a job, which other load on the machine can only lengthen.
func best(runs int, job func() error) (float64, error) {
	least := time.Duration(1<<63 - 1)
	for range runs {
		runtime.GC()
		start := time.Now()
		if err := job(); err != nil {
			return 0, err
		}
		least = min(least, time.Since(start))
	}
	return least.Seconds(), nil
}
