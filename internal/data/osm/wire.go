package osm

import (
	"encoding/binary"
	"iter"
)

// wire decodes the encoding of protocol buffers. Once it meets bytes that make no sense, it yields nothing more.
type wire struct{ damaged bool }

// fields yields the number and the bytes of each field of a message. A varint comes as its own bytes, so a repeated
// field is the bytes of its parts joined, whether it was packed or not.
func (w *wire) fields(message []byte) iter.Seq2[uint64, []byte] {
	const varint, fixed64, delimited, fixed32 = 0, 1, 2, 5
	return func(yield func(uint64, []byte) bool) {
		for rest := message; len(rest) > 0 && !w.damaged; {
			key, size := w.unsigned(&rest), uint64(0)
			switch key & 7 {
			case varint:
				after := rest
				w.unsigned(&after)
				size = uint64(len(rest) - len(after))
			case fixed64:
				size = 8
			case delimited:
				size = w.unsigned(&rest)
			case fixed32:
				size = 4
			default:
				w.damaged = true
			}
			w.damaged = w.damaged || size > uint64(len(rest))
			if w.damaged || !yield(key>>3, rest[:size:size]) {
				return
			}
			rest = rest[size:]
		}
	}
}

// unsigned takes a varint off the front of some bytes.
func (w *wire) unsigned(rest *[]byte) uint64 {
	x, size := binary.Uvarint(*rest)
	if size <= 0 {
		w.damaged, *rest = true, nil
		return 0
	}
	*rest = (*rest)[size:]
	return x
}

// signed takes a zigzag varint off the front of some bytes.
func (w *wire) signed(rest *[]byte) int64 {
	x := w.unsigned(rest)
	return int64(x>>1) ^ -int64(x&1)
}

// columns holds the fields of a node, a way or a run of dense nodes, by their numbers.
type columns [11][]byte

// gather overwrites the columns with a message's fields.
func (w *wire) gather(c *columns, message []byte) {
	*c = columns{}
	for number, field := range w.fields(message) {
		switch {
		case number >= uint64(len(c)):
		case c[number] == nil:
			c[number] = field
		default:
			c[number] = append(c[number], field...)
		}
	}
}
