package value

import (
	"unsafe"
	"weak"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// Grown returns s with room for n more elements of the given size. It leaves some to spare, so that growing by
// a little at a time takes linear time in all.
func Grown[T any](meter budget.Meter, s []T, n int, size float64) ([]T, error) {
	if len(s)+n <= cap(s) {
		return s, nil
	}
	capacity := len(s) + n + len(s)/4 + 8
	if err := meter.Reserve(size * float64(capacity)); err != nil {
		return s, err
	}
	return append(make([]T, 0, capacity), s...), nil
}

// Extend returns a, or a copy if it is not owned, with whole rows added. A vector's rows are its entries.
func (a *Array) Extend(meter budget.Meter, entries []float64) (*Array, error) {
	a, err := a.Own(meter)
	if err == nil {
		a.Data, err = Grown(meter, a.Data, len(entries), 8)
	}
	if err != nil {
		return nil, err
	}
	a.Data = append(a.Data, entries...)
	a.Rows += len(entries) / a.Cols
	return a, nil
}

// Extend returns l, or a copy if it is not owned, with the items added. After an error, l has the items that it had.
func (l *List) Extend(meter budget.Meter, items []Value) (*List, error) {
	l, err := l.Own(meter)
	if err == nil {
		l.Items, err = Grown(meter, l.Items, len(items), Bytes)
	}
	for i := 0; i < len(items) && err == nil; i++ {
		Share(items[i])
		err = l.admit(items[i])
	}
	if err != nil {
		return nil, err
	}
	for _, item := range items {
		l.Items = append(l.Items, item)
		l.noteItem(len(l.Items) - 1)
	}
	return l, nil
}

// TextJoiner joins strings. It leaves room after a long result, and writes there when that very string is extended.
// Shorter strings that share the memory do not change, since each byte is written once.
type TextJoiner struct {
	// buffers are found by their address.
	buffers map[uintptr]textBuffer
}

// textBuffer does not keep its memory alive: only the strings in it do.
type textBuffer struct {
	start      weak.Pointer[byte]
	used, size int
}

// Join returns left + right.
func (j *TextJoiner) Join(meter budget.Meter, left, right String) (Value, error) {
	const shortText, mostBuffers = 256, 1 << 16
	if len(left) <= shortText {
		if err := meter.Reserve(16 + float64(len(left)+len(right))); err != nil {
			return Value{}, err
		}
		return Of(left + right), nil
	}
	start := unsafe.StringData(string(left))
	address := uintptr(unsafe.Pointer(start))
	text := unsafe.Slice(start, len(left))
	buffer := j.buffers[address]
	if buffer.used == len(left) && buffer.start.Value() == start {
		text = unsafe.Slice(start, buffer.size)[:buffer.used]
		delete(j.buffers, address)
	}
	err := meter.Reserve(16 + float64(len(right)))
	if err == nil {
		text, err = Grown(meter, text, len(right), 1)
	}
	if err != nil {
		return Value{}, err
	}
	text = append(text, right...)
	if j.buffers == nil || len(j.buffers) == mostBuffers {
		j.buffers = map[uintptr]textBuffer{}
	}
	if cap(text) > len(text) {
		if &text[0] != buffer.start.Value() {
			buffer.start = weak.Make(&text[0])
		}
		j.buffers[uintptr(unsafe.Pointer(&text[0]))] = textBuffer{buffer.start, len(text), cap(text)}
	}
	return Text(unsafe.String(&text[0], len(text))), nil
}
