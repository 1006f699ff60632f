package osm

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
)

// The format's own limits on the two parts of a block.
const mostHeaderBytes, mostBlobBytes = 64 << 10, 32 << 20

// The numbers of the fields that are read, after the names of their messages in the format's schema.
const (
	headerType, headerSize = 1, 3

	blobRaw, blobRawSize, blobZlib = 1, 2, 3

	requiredFeature = 4

	blockStrings, blockGroup, blockGranularity, blockLatOffset, blockLonOffset = 1, 2, 17, 19, 20

	groupNode, groupDense, groupWay = 1, 2, 3

	nodeID, nodeLat, nodeLon = 1, 8, 9

	wayKeys, wayValues, wayNodes, wayLat, wayLon = 2, 3, 8, 9, 10
)

// otherCompressions names a blob's fields that are not read.
var otherCompressions = map[uint64]string{4: "LZMA", 5: "bzip2", 6: "LZ4", 7: "Zstandard"}

// pbfFile is a pass over a file of blocks, each of which is a length, a header and a blob.
type pbfFile struct {
	*pass
	wire
	in io.Reader
	// start and end are the offsets of the current block, and of as much of it as has been read.
	start, end       int64
	packed, unpacked []byte

	// The current block's strings, and how it scales coordinates to billionths of a degree.
	strings                           []string
	granularity, latOffset, lonOffset int64

	tags Tags
	ids  []int64
}

func (p *pass) readPBF(in io.Reader) error {
	f := &pbfFile{pass: p, in: in}
	defer func() {
		p.Ledger.Release(cap(f.packed) + cap(f.unpacked) + 16*cap(f.strings) + 32*cap(f.tags) + 8*cap(f.ids))
	}()
	for ; p.node == nil || f.start < p.nodesEnd; f.start = f.end {
		kind, block, err := f.next()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case kind == "OSMHeader":
			err = f.checkFeatures(block)
		case kind == "OSMData":
			err = f.readData(block)
		default:
			f.damaged = true // to pass over it would lose its roads in silence
		}
		if err != nil {
			return err
		}
		if f.damaged {
			return f.errDamaged()
		}
	}
	return nil
}

func (f *pbfFile) errDamaged() error {
	if f.start == 0 {
		return fault.New("%s is not an OpenStreetMap PBF file, or its header at byte 0 is damaged", f.Name).
			Try("give an .osm.pbf extract; vector tiles, which also end in .pbf, are not read")
	}
	return fault.New("%s: the OpenStreetMap PBF block at byte %d is damaged", f.Name, f.start).Try(fetchAgain)
}

// take reads the next bytes of the block, which last until it is called again.
func (f *pbfFile) take(size, most uint64) (_ []byte, err error) {
	if size > most || f.damaged {
		return nil, f.errDamaged()
	}
	if f.packed, err = budget.Grow(f.Ledger, f.packed[:0], int(size), 1); err != nil {
		return nil, err
	}
	n, err := io.ReadFull(f.in, f.packed[:size])
	f.end += int64(n)
	if err != nil && f.end > f.start {
		return nil, fault.New("%s is cut off: it ends at byte %d, inside the OpenStreetMap PBF block at byte %d",
			f.Name, f.end, f.start).Try(fetchAgain)
	}
	return f.packed[:n], err
}

// next returns the kind and the contents of the next block, or [io.EOF].
func (f *pbfFile) next() (kind string, block []byte, err error) {
	length, err := f.take(4, 4)
	if err != nil {
		return "", nil, err
	}
	header, err := f.take(uint64(binary.BigEndian.Uint32(length)), mostHeaderBytes)
	if err != nil {
		return "", nil, err
	}
	var c columns
	f.gather(&c, header)
	kind = string(c[headerType])
	blob, err := f.take(f.unsigned(&c[headerSize]), mostBlobBytes)
	if err != nil {
		return "", nil, err
	}
	block, err = f.unpack(blob)
	return kind, block, err
}

func (f *pbfFile) unpack(blob []byte) (_ []byte, err error) {
	var c columns
	f.gather(&c, blob)
	if c[blobRaw] != nil {
		return c[blobRaw], nil
	}
	for number, name := range otherCompressions {
		if c[number] != nil {
			return nil, fault.New("%s: the OpenStreetMap PBF block at byte %d is compressed with %s, which is not read",
				f.Name, f.start, name).Try("write it again with zlib, as osmium cat does")
		}
	}
	size := f.unsigned(&c[blobRawSize])
	inflater, err := zlib.NewReader(bytes.NewReader(c[blobZlib]))
	if err != nil || size > mostBlobBytes {
		return nil, f.errDamaged()
	}
	if f.unpacked, err = budget.Grow(f.Ledger, f.unpacked[:0], int(size), 1); err != nil {
		return nil, err
	}
	_, err = io.ReadFull(inflater, f.unpacked[:size])
	// Only reading on to the end tests the checksum.
	if extra, ending := io.CopyN(io.Discard, inflater, 1); err != nil || extra > 0 || !errors.Is(ending, io.EOF) {
		return nil, f.errDamaged()
	}
	return f.unpacked[:size], f.Ledger.Work(8 * int(size))
}

func (f *pbfFile) checkFeatures(header []byte) error {
	for number, field := range f.fields(header) {
		if number != requiredFeature {
			continue
		}
		switch string(field) {
		case "OsmSchema-V0.6", "DenseNodes", "LocationsOnWays":
		case "HistoricalInformation":
			return fault.New("%s holds OpenStreetMap's history, and not the map at one time", f.Name).
				Try("download a plain extract, or make one with osmium time-filter")
		default:
			return fault.New("%s needs the OpenStreetMap PBF feature %.40q, which is not read", f.Name, field).
				Try("download a plain extract, or convert it to .osm")
		}
	}
	return nil
}

func (f *pbfFile) readData(block []byte) error {
	f.strings, f.granularity, f.latOffset, f.lonOffset = f.strings[:0], 100, 0, 0
	var table []byte
	for number, field := range f.fields(block) {
		switch number {
		case blockStrings:
			table = field
		case blockGranularity:
			f.granularity = int64(f.unsigned(&field))
		case blockLatOffset:
			f.latOffset = int64(f.unsigned(&field))
		case blockLonOffset:
			f.lonOffset = int64(f.unsigned(&field))
		}
	}
	if f.way != nil {
		defer f.Ledger.Release(len(table))
		if err := cmp.Or(f.Ledger.Take(len(table)), f.readStrings(table)); err != nil {
			return err
		}
	}
	for number, field := range f.fields(block) {
		if number == blockGroup {
			if err := f.readGroup(field); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *pbfFile) readStrings(table []byte) (err error) {
	for _, text := range f.fields(table) {
		if f.strings, err = budget.Grow(f.Ledger, f.strings, 1, 16); err != nil {
			return err
		}
		f.strings = append(f.strings, string(text))
	}
	return nil
}

func (f *pbfFile) readGroup(group []byte) error {
	var c columns
	for number, element := range f.fields(group) {
		f.gather(&c, element)
		switch {
		case number == groupNode || number == groupDense:
			f.readNodes(c[nodeID], c[nodeLat], c[nodeLon])
		case number == groupWay && c[wayLat] != nil:
			f.readNodes(c[wayNodes], c[wayLat], c[wayLon])
		}
		if number == groupWay && f.way != nil {
			if err := f.readWay(&c); err != nil {
				return err
			}
		}
		if err := f.Ledger.Spend(16 + 4*len(element)); err != nil {
			return err
		}
	}
	return nil
}

// readNodes visits nodes whose numbers are each the difference from the one before. A lone node is a run of one.
func (f *pbfFile) readNodes(ids, lats, lons []byte) {
	// unknown is what osmium writes on a way for a node that is outside the extract.
	const unknown = 214.7483647
	if f.node == nil {
		f.nodesEnd = f.end
		return
	}
	var id, north, east int64
	for len(ids)+len(lats)+len(lons) > 0 && !f.damaged {
		id, north, east = id+f.signed(&ids), north+f.signed(&lats), east+f.signed(&lons)
		lat, lon := float64(f.latOffset+f.granularity*north)/1e9, float64(f.lonOffset+f.granularity*east)/1e9
		if isOnEarth(lat, lon) {
			f.node(id, lat, lon)
		} else if lat != unknown {
			f.damaged = true
		}
	}
}

func (f *pbfFile) readWay(c *columns) (err error) {
	// A number takes at least a byte.
	if f.tags, err = budget.Grow(f.Ledger, f.tags[:0], len(c[wayKeys])+1, 32); err != nil {
		return err
	}
	if f.ids, err = budget.Grow(f.Ledger, f.ids[:0], len(c[wayNodes]), 8); err != nil {
		return err
	}
	for len(c[wayKeys])+len(c[wayValues]) > 0 && !f.damaged {
		f.tags = append(f.tags, Tag{f.text(&c[wayKeys]), f.text(&c[wayValues])})
	}
	for id := int64(0); len(c[wayNodes]) > 0; {
		id += f.signed(&c[wayNodes])
		f.ids = append(f.ids, id)
	}
	if f.damaged {
		return f.errDamaged()
	}
	return f.way(f.tags, f.ids)
}

// text takes the number of a string off the front of some bytes, and returns that string.
func (f *pbfFile) text(rest *[]byte) string {
	if i := f.unsigned(rest); i < uint64(len(f.strings)) {
		return f.strings[i]
	}
	f.damaged = true
	return ""
}
