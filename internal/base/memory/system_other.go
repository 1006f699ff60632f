//go:build !linux

package memory

func resident() int64 { return unlimited }
func mappable() int64 { return unlimited }
