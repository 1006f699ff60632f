//go:build !amd64 && !arm64

package kernel

// widestUnit returns the fastest unit that this processor can run.
func widestUnit() *unit { return plain }
