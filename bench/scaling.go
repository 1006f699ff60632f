package main

import (
	"fmt"
	"os/exec"
	"runtime"
)

// scaling runs each size in a process of its own, to learn its peak memory.
func (s *suite) scaling() error {
	binary, err := s.command()
	if err != nil {
		return err
	}
	for _, metric := range []string{"chebyshev", "rectilinear"} {
		var seconds [2]float64
		for i, m := range []int{1e6, 1e7} {
			cmd := exec.Command(binary, "-e", fmt.Sprintf(`
				P = rand(%[1]d, 2); w = rand(%[1]d); h = rand(%[1]d)
				function timed()
				  start = clock()
				  best = %s
				  return clock() - start
				end
				min(timed() for run in 1:25)`, m, block(metric, "")))
			out, err := cmd.Output()
			if err != nil {
				return err
			}
			least, err := parseFigures(1, string(out))
			if err != nil {
				return err
			}
			seconds[i] = least[0]
			if peak, inputs := peakMemory(cmd.ProcessState), 32*float64(m); peak > 0 && i == 1 {
				row("peak memory at 10 million, "+metric, fmt.Sprintf("%.0f MB", peak/1e6),
					fmt.Sprintf("the input arrays %.0f MB", inputs/1e6),
					fmt.Sprintf("%.1f×", peak/inputs), verdict("at most 3×", peak <= 3*inputs))
			}
		}
		atMost("10 million points, "+metric, seconds[1], "1 million", seconds[0], 12)
	}
	return onAllCores()
}

func onAllCores() error {
	cores := runtime.GOMAXPROCS(0)
	defer runtime.GOMAXPROCS(cores)
	for _, m := range []int{1e6, 1e7} {
		src := fmt.Sprintf("P = rand(%[1]d, 2); w = rand(%[1]d); h = rand(%[1]d)\nwork() = (%s).value",
			m, block("chebyshev", ""))
		var seconds [2]float64
		for i, workers := range []int{cores, 1} {
			runtime.GOMAXPROCS(workers)
			var err error
			if seconds[i], _, err = timeScript(50, src, nil); err != nil {
				return err
			}
		}
		faster(fmt.Sprintf("%d million points on all cores", m/1e6), seconds[0], "one core", seconds[1], 1.5)
	}
	return nil
}
