package builtin

import (
	"math"

	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// The general packed forms of functions; see [Func.Packed].

func (f *Func) packedForm() func(*Call) (value.Value, error) {
	if f.Packed == nil && f.Scalar != nil {
		return entryByEntry
	}
	return f.Packed
}

// AsItIs is the packed form of a function whose Run takes any representation.
func AsItIs(c *Call) (value.Value, error) { return c.Func.Run(c) }

// onSamples runs the function on the samples of its sparse arguments. It returns nil samples if they have none.
func (c *Call) onSamples() (*ops.Samples, value.Value, error) {
	s, err := c.ops().Sample(c.Args...)
	if s == nil {
		return nil, value.Unset, err
	}
	result, err := c.Func.Run(c.with(s.Operands...))
	return s, result, err
}

// entryByEntry is the packed form of a function that treats each entry of its first argument by itself.
func entryByEntry(c *Call) (value.Value, error) {
	if len(c.Args) > 1 && ops.IsPacked(c.Args[1]) {
		return ops.Declined()
	}
	s, results, err := c.onSamples()
	if s == nil || err != nil {
		return results, err
	}
	return s.Restore(c, results)
}

// ignoringRepeats is the packed form of a reduction that does not depend on the order of the entries, or
// on how often one occurs.
func ignoringRepeats(c *Call) (value.Value, error) {
	_, result, err := c.onSamples()
	return result, err
}

// ofAbsorbingBackground is the packed form of a sum or a tropical product, where a background that is infinite or 0
// counts the same however often it comes.
func ofAbsorbingBackground(c *Call) (value.Value, error) {
	if s, ok := c.Args[0].Obj.(*value.Sparse); ok && (s.Background == 0 || math.IsInf(s.Background, 0)) {
		return ignoringRepeats(c)
	}
	return ops.Declined()
}

func (e extreme) ofPacked(c *Call) (value.Value, error) {
	if len(c.Args) > 1 {
		return e.ofPairs(c)
	}
	return ignoringRepeats(c)
}
