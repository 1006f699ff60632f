package value

// Mark says how a boolean or a constraint was made, so that a misuse can be reported far from there. It is no part of
// the value: comparisons ignore it, and lists and records drop it. 0 is no mark.
type Mark uint8

// Mark returns v's mark.
func (v Value) Mark() Mark {
	if v.Num == 0 || !v.isMarkable() {
		return 0
	}
	return Mark(v.Num)
}

// Marked returns v with the mark in place of its own, if it is a boolean or an unknown.
func (v Value) Marked(mark Mark) Value {
	if v.isMarkable() {
		v.Num = float64(mark)
	}
	return v
}

func (v Value) isMarkable() bool {
	switch v.Obj.(type) {
	case Bool, Unknown:
		return true
	}
	return false
}
