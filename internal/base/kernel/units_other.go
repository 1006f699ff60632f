//go:build !amd64

package kernel

// supportedUnits lists the units that this processor can run, fastest first.
func supportedUnits() []*unit { return []*unit{plain} }
