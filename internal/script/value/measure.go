package value

import (
	"slices"
	"unsafe"
)

// Bytes is the size of a [Value] itself.
const Bytes = float64(unsafe.Sizeof(Value{}))

// headerBytes is about what an object costs beside its contents.
const headerBytes = 64

// Live returns the memory that the roots hold, counting what they share once. It gives up when interrupted fails.
func Live(interrupted func() error, roots ...[]Value) (float64, error) {
	return walk(interrupted, roots, func(Object) {})
}

// Inspect calls found with each [Holder] in the roots, and returns the memory that they hold.
func Inspect(found func(Object), roots ...Value) float64 {
	bytes, _ := walk(func() error { return nil }, [][]Value{roots}, found)
	return bytes
}

// Freeze shares everything that the roots hold, so that several goroutines can use it.
func Freeze(roots ...Value) {
	if slices.ContainsFunc(roots, func(v Value) bool { return v.Obj != nil }) {
		Inspect(share, roots...)
	}
}

func walk(interrupted func() error, roots [][]Value, found func(Object)) (bytes float64, err error) {
	const shortText, pollEvery = 64, 1 << 12
	var pending []Holder
	seen := map[Holder]struct{}{}
	texts := map[*byte]int{} // the longest string seen at each address
	visits := 0
	visit := func(v Value) {
		if visits++; visits%pollEvery == 0 && err == nil {
			err = interrupted()
		}
		if err != nil {
			return
		}
		switch obj := v.Obj.(type) {
		case String:
			if len(obj) <= shortText {
				bytes += 16 + float64(len(obj))
			} else if start := unsafe.StringData(string(obj)); texts[start] < len(obj) {
				bytes += float64(len(obj) - texts[start])
				texts[start] = len(obj)
			}
		case Holder:
			if _, known := seen[obj]; !known {
				seen[obj] = struct{}{}
				pending = append(pending, obj)
				found(v.Obj)
			}
		}
	}
	for _, values := range roots {
		for _, v := range values {
			visit(v)
		}
	}
	for len(pending) > 0 && err == nil {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		own := next.Measure(visit)
		bytes += own
	}
	return bytes, err
}
