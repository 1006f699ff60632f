package tablefile

import (
	"archive/zip"
	"bytes"
	"io"
	"path"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
)

func isZip(raw []byte) bool { return bytes.HasPrefix(raw, []byte("PK\x03\x04")) }

// openArchive returns the map or the workbook that a zip file is.
func (r *reader) openArchive(raw []byte) (opened, error) {
	archive, err := zip.NewReader(bytes.NewReader(raw), int64(len(raw)))
	switch {
	case err != nil && (strings.HasPrefix(r.extension(), ".xl") || r.extension() == ""):
		return opened{}, r.errDamaged(err)
	case err != nil:
		return opened{}, r.errArchive("it is cut off or damaged, and has no list of its files at the end")
	}
	l, err := r.kmzLayer(archive)
	if l == nil && err == nil {
		l, err = r.zippedShapefile(archive)
	}
	if l != nil || err != nil {
		return opened{layer: l}, err
	}
	return opened{book: archive}, r.refuseArchive(archive)
}

func (r *reader) errArchive(reason string) error {
	format := "a zip archive"
	if r.extension() == ".kmz" {
		format = "a KMZ file"
	}
	return fault.New("%s cannot be read as %s: %s", r.name, format, reason).Try("download or export it again")
}

// memberName spells the name of a file in an archive in one way.
func memberName(name string) string {
	return path.Clean("/" + strings.ToLower(strings.ReplaceAll(name, `\`, "/")))[1:]
}

// membersOf returns the files that have an extension, less the shadows that macOS adds.
func membersOf(archive *zip.Reader, extension string) (files []*zip.File) {
	for _, file := range archive.File {
		if name := path.Base(memberName(file.Name)); path.Ext(name) == extension && !strings.HasPrefix(name, "._") {
			files = append(files, file)
		}
	}
	return files
}

func (r *reader) nameInside(file *zip.File) string { return file.Name + " in " + r.name }

// unzip returns the bytes of a file in an archive. All that are unzipped count together against [MaxSize].
func (r *reader) unzip(file *zip.File) ([]byte, error) {
	const mostInflation = 1100 // deflate can do no better, so a larger size is a false one
	size := file.UncompressedSize64
	if r.inflated += min(size, MaxSize+1); r.inflated > MaxSize {
		return nil, r.errTooLarge()
	}
	if size/mostInflation > file.CompressedSize64 {
		return nil, r.errArchive(file.Name + " is damaged")
	}
	if file.Flags&1 != 0 {
		return nil, r.errForeign("a zip archive with a password", fromArchive)
	}
	if err := r.ledger.Take(int(size)); err != nil {
		return nil, err
	}
	stream, err := file.Open() // it reads from memory, so there is nothing to close
	raw, source := make([]byte, size), &meteredReader{Reader: stream, ledger: r.ledger}
	if err == nil {
		_, err = io.ReadFull(source, raw)
	}
	if err == nil {
		_, err = io.Copy(io.Discard, source) // the checksum is compared at the end
	}
	if source.refusal != nil {
		return nil, source.refusal
	} else if err != nil {
		return nil, r.errArchive(file.Name + " is damaged: " + strings.TrimPrefix(err.Error(), "zip: "))
	}
	return raw, nil
}
