package main

import (
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"time"

	"github.com/tropic-lang/tropic/lang/eval"
)

var centreBlocks = map[string]string{
	matrixKind: "minimize max(nearest(P[S])) over S[p] in 1:rows(P)",
	vertexKind: "minimize max(nearest(euclidean(X, P))) over X[p] in P",
	planarKind: "minimize max(nearest(euclidean(X, P))) over X[p, 2]",
}

// outcome is how a search for a p-centre ended.
type outcome struct {
	Status       string
	Value, Bound float64
	seconds      float64
}

func (o outcome) isProved() bool { return o.Status == "optimal" }

func (in instance) solve(limit float64) (o outcome, err error) {
	src := "param P; param p; param limit\nbest = " + centreBlocks[in.kind] + " with seconds = limit end\n" +
		"result = {status: best.status, value: best.value, bound: best.bound}"
	o.seconds, err = best(1, func() error {
		return evaluate(src, eval.Vars{"P": in.rows, "p": in.p, "limit": limit}, &o)
	})
	return o, err
}

// baselineLimit is the seconds after which the peer gives an instance up. They count as its time.
const baselineLimit = 40

func (s *suite) baseline(in instance) (outcome, error) {
	path, err := s.fileFor("instance", slices.Concat(in.rows...))
	if err != nil {
		return outcome{}, err
	}
	printed, err := python(3, "centres.py", in.kind, path, strconv.Itoa(in.p), strconv.Itoa(baselineLimit))
	if err != nil {
		return outcome{}, err
	}
	o := outcome{Status: "feasible", seconds: printed[0], Value: printed[1]}
	if printed[2] == 1 {
		o.Status = "optimal"
	}
	return o, nil
}

// besideBaseline prints the total times of some instances, and fails unless the values that both prove agree.
func (s *suite) besideBaseline(work string, instances []instance) error {
	var own, theirs float64
	var missing error
	open := 0
	for _, in := range instances {
		ours, err := in.solve(math.Inf(1))
		if err != nil {
			return err
		}
		own += ours.seconds
		if missing != nil {
			continue
		}
		var peer outcome
		peer, missing = s.baseline(in)
		theirs += peer.seconds
		switch {
		case missing != nil:
		case peer.Value < ours.Value*(1-1e-7), peer.isProved() && peer.Value > ours.Value*(1+1e-7):
			return fmt.Errorf("%s, p = %d: tropic finds %v and HiGHS %v", in.name, in.p, ours.Value, peer.Value)
		case !peer.isProved():
			open++
		}
	}
	work = fmt.Sprintf("%s, %d instances in total", work, len(instances))
	switch {
	case missing != nil:
		unavailable(work, own, "HiGHS", missing)
	case open > 0:
		other := fmt.Sprintf("row generation over HiGHS, which gives up %d after %d s each,", open, baselineLimit)
		faster(work, own, other, theirs, 3)
	default:
		faster(work, own, "row generation over HiGHS", theirs, 3)
	}
	return nil
}

func (s *suite) sites() error {
	graphs, err := graphInstances()
	if err == nil {
		err = s.besideBaseline("p-centre on graphs", graphs)
	}
	if err != nil {
		return err
	}
	return hardCentres()
}

func (s *suite) centresOfPoints() error {
	var all []instance
	for _, set := range []struct {
		file  string
		count int
		kind  string
		ps    []int
	}{
		{"pr439", 439, vertexKind, []int{5, 10, 20, 40}},
		{"pcb442", 442, vertexKind, []int{5, 10, 20, 40}},
		{"u1060", 1060, vertexKind, []int{10, 20, 50, 100, 150}},
		{"pr439", 439, planarKind, []int{2, 5, 10, 20, 50, 100}},
		{"rat575", 575, planarKind, []int{2, 3, 5, 10}},
	} {
		instances, err := pointInstances(set.file, set.count, set.kind, set.ps...)
		if err != nil {
			return err
		}
		all = append(all, instances...)
	}
	return s.besideBaseline("p-centre of points, free and among themselves", all)
}

func hardCentres() error {
	const limit = 120
	instances, err := pointInstances("u1060", 1060, vertexKind, 20, 50)
	for i := 0; i < len(instances) && err == nil; i++ {
		var o outcome
		if o, err = instances[i].solve(limit); err == nil {
			row(fmt.Sprintf("%s, p = %d", instances[i].name, instances[i].p),
				duration(o.seconds), "", fmt.Sprintf("value %.2f", o.Value),
				verdict("proved in 2 minutes", o.isProved()))
		}
	}
	return err
}

func stoppedCentres() error {
	instances, err := pointInstances("u1817", 1817, vertexKind,
		10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150)
	for i := 0; i < len(instances) && err == nil; i++ {
		var o outcome
		if o, err = instances[i].solve(10); err == nil {
			gap := 100 * (o.Value - o.Bound) / o.Value
			row(fmt.Sprintf("%s, p = %d, `with seconds = 10`", instances[i].name, instances[i].p), duration(o.seconds),
				fmt.Sprintf("value %.2f, bound %.2f", o.Value, o.Bound), fmt.Sprintf("gap %.2f%%", gap),
				verdict("under 2%", gap < 2))
		}
	}
	return err
}

// millionCentres runs the command, so that its peak memory is the search's own.
func (s *suite) millionCentres() error {
	const inputBytes = 16e6
	command, err := s.command()
	if err != nil {
		return err
	}
	for _, kind := range []string{planarKind, vertexKind} {
		script := "P = rand(1000000, 2); p = 5\nprint((" + centreBlocks[kind] + " with seconds = 120 end).status)"
		cmd := exec.Command(command, "-e", script)
		start := time.Now()
		status, err := cmd.Output()
		if err != nil {
			return err
		}
		seconds, memory := time.Since(start).Seconds(), peakMemory(cmd.ProcessState)/inputBytes
		where := map[string]string{planarKind: "free", vertexKind: "among themselves"}[kind]
		row("a million points, p = 5, "+where, duration(seconds), "", fmt.Sprintf("%.1f× the input's memory", memory),
			verdict("proved in a minute and 10×", string(status) == "optimal\n" && seconds <= 60 && memory <= 10))
	}
	return nil
}
