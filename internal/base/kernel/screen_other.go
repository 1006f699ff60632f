//go:build !amd64

package kernel

func (*Screen) passingPairs(int, []float64, []float64) int { return 0 }
