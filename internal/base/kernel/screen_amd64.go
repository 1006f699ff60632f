package kernel

import "golang.org/x/sys/cpu"

// passingPairs is [Screen.Passing] for points in the plane, four at a time. It may stop short.
func (s *Screen) passingPairs(lo int, weights, addends []float64) int {
	if !cpu.X86.HasAVX2 || s.Stride != 2 || len(s.First) < 2 || (s.Q != 0 && &s.Second[0] != &s.First[1]) {
		return 0
	}
	pairs := s.First[min(2*lo, len(s.First)):]
	n := min(len(weights), len(addends), len(pairs)/2) &^ 3
	if n == 0 {
		return 0
	}
	return screenPairsAVX2(&pairs[0], &weights[0], &addends[0], n, s.P, s.Q, s.Up, s.Down, s.Level)
}

//go:noescape
func screenPairsAVX2(pairs, weights, addends *float64, n int, p, q, up, down, level float64) int
