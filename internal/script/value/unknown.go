package value

// Unknown is an object that stands for a value which a block has yet to find: an expression in unknowns, a constraint,
// or chosen candidates. No operation may take one for a constant: it asks [UnknownIn], or knows its operands' types.
type Unknown interface {
	Object
	// StandsFor is the type that the value will have.
	StandsFor() string
}

// UnknownIn returns v if it is an [Unknown], or else one that a list or a record holds at any depth, or nil.
func UnknownIn(v Value) Unknown {
	switch obj := v.Obj.(type) {
	case nil, *Array, String, Bool:
		return nil
	case *List:
		return obj.unknown()
	case *Record:
		return obj.unknown()
	}
	unknown, _ := v.Obj.(Unknown)
	return unknown
}

// HoldsUnknown reports whether [UnknownIn] finds any.
func HoldsUnknown(v Value) bool { return v.Obj != nil && UnknownIn(v) != nil }

func (n *nest) unknown() Unknown {
	if n.unknownAt == 0 {
		return nil
	}
	return UnknownIn(n.Items[n.unknownAt-1])
}

// noteUnknown keeps unknownAt true once item i has been set.
func (n *nest) noteUnknown(i int) {
	switch {
	case HoldsUnknown(n.Items[i]):
		if n.unknownAt == 0 {
			n.unknownAt = i + 1
		}
	case n.unknownAt == i+1:
		// The search starts after i, so that replacing the items in order takes linear time in all.
		n.unknownAt = 0
		for step := 1; step < len(n.Items) && n.unknownAt == 0; step++ {
			if next := (i + step) % len(n.Items); HoldsUnknown(n.Items[next]) {
				n.unknownAt = next + 1
			}
		}
	}
}
