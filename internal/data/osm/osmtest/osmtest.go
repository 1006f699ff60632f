// Package osmtest writes the parts of a PBF file, for tests and benchmarks.
package osmtest

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
)

// Message is a protocol buffer.
type Message []byte

// Number adds a varint field.
func (m Message) Number(field, x int) Message {
	return binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3)), uint64(x))
}

// Bytes adds a field that has a length.
func (m Message) Bytes(field int, contents []byte) Message {
	return append(binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3|2)), uint64(len(contents))), contents...)
}

// Texts adds a field for each text.
func (m Message) Texts(field int, texts ...string) Message {
	for _, text := range texts {
		m = m.Bytes(field, []byte(text))
	}
	return m
}

// Deltas adds a packed field of the differences between some numbers.
func (m Message) Deltas(field int, numbers ...int64) Message {
	var packed []byte
	last := int64(0)
	for _, x := range numbers {
		packed, last = binary.AppendVarint(packed, x-last), x
	}
	return m.Bytes(field, packed)
}

// Block returns a block of a file, compressed with zlib.
func Block(kind string, contents Message) []byte {
	var packed bytes.Buffer
	deflater := zlib.NewWriter(&packed)
	_, _ = deflater.Write(contents) // a buffer takes everything
	_ = deflater.Close()
	return Frame(kind, Message{}.Number(2, len(contents)).Bytes(3, packed.Bytes()))
}

// Frame returns a block that holds the blob as it is.
func Frame(kind string, blob Message) []byte {
	header := Message{}.Texts(1, kind).Number(3, len(blob))
	return append(append(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header...), blob...)
}
