package lsp

import (
	"errors"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf16"

	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/lang/parser"
)

// document is a script that is open in the editor.
type document struct {
	uri, path string
	version   int
	// text has "\n" line ends, which leaves the editor's positions as they are.
	text string
	// isMarked says that the space with which the text starts stands for a byte-order mark.
	isMarked bool
	analysis *analysis
}

func (s *server) open(params documentParams) {
	item := params.TextDocument
	d := &document{uri: item.URI, path: pathOf(item.URI), version: item.Version, analysis: &analysis{}}
	d.setText(item.Text)
	s.documents[d.uri] = d
}

func (s *server) change(params documentParams) {
	d := s.documents[params.TextDocument.URI]
	if d == nil {
		return
	}
	d.version = params.TextDocument.Version
	for _, c := range params.ContentChanges {
		text := d.written()
		start, end := 0, len(text)
		if c.Range != nil {
			start, end = offsetOf(text, c.Range.Start), offsetOf(text, c.Range.End)
		}
		d.setText(text[:start] + c.Text + text[max(start, end):])
	}
}

const byteOrderMark = "\ufeff"

// setText keeps a text whose offsets are the parser's. A byte-order mark becomes a space, which is as wide.
func (d *document) setText(text string) {
	text, d.isMarked = strings.CutPrefix(text, byteOrderMark)
	if d.isMarked {
		text = " " + text
	}
	d.text, _ = source.Decode(text)
}

// written returns the text with its byte-order mark, if it has one.
func (d *document) written() string {
	if d.isMarked {
		return byteOrderMark + d.text[1:]
	}
	return d.text
}

// documentAt returns the open document that is this file, or nil.
func (s *server) documentAt(path string) *document {
	path = files.Real(path)
	for _, d := range s.documents {
		if files.Real(d.path) == path {
			return d
		}
	}
	return nil
}

// openInclude prefers the editor's text to the disk's.
func (s *server) openInclude(path string) (io.ReadCloser, error) {
	if d := s.documentAt(path); d != nil {
		return io.NopCloser(strings.NewReader(d.text)), nil
	}
	// Reading a pipe or a terminal could hold up the server for good.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not an ordinary file")
	}
	return os.Open(path)
}

// pathOf returns the file that a URI names. Any other document gets a name in the working folder.
func pathOf(uri string) string {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "file" {
		return url.QueryEscape(uri)
	}
	if drive := strings.TrimPrefix(u.Path, "/"); filepath.VolumeName(drive) != "" {
		return filepath.FromSlash(drive)
	}
	if share := "//" + u.Host + u.Path; u.Host != "" && filepath.VolumeName(share) != "" {
		return filepath.FromSlash(share)
	}
	return filepath.FromSlash(u.Path)
}

// uriOf names a file as the editor does, if it has it open.
func (s *server) uriOf(path string) string {
	if d := s.documentAt(path); d != nil {
		return d.uri
	}
	u := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(files.Real(path)), "/")}
	return u.String()
}

// lineAt returns the span of a line, counted from 0, without its end. Beyond the last line it is the end of the text.
func lineAt(text string, line int) parser.Span {
	start := 0
	for ; line > 0 && start < len(text); line-- {
		start = min(lineEnd(text, start)+1, len(text))
	}
	return parser.Span{Start: start, End: lineEnd(text, start)}
}

func lineStart(text string, offset int) int { return strings.LastIndexByte(text[:offset], '\n') + 1 }

func lineEnd(text string, offset int) int {
	rest, _, _ := strings.Cut(text[offset:], "\n")
	return offset + len(rest)
}

// offsetOf returns the byte at a position. One beyond the end of its line means that end.
func offsetOf(text string, p position) int {
	line := lineAt(text, p.Line)
	units := 0
	for i, r := range text[line.Start:line.End] {
		if units += utf16.RuneLen(r); units > p.Character {
			return line.Start + i
		}
	}
	return line.End
}

func positionOf(file *source.File, offset int) position {
	p := position{Line: file.Line(offset) - 1}
	for _, r := range file.Text[lineStart(file.Text, offset):offset] {
		p.Character += utf16.RuneLen(r)
	}
	return p
}

func rangeOf(file *source.File, span parser.Span) textRange {
	return textRange{positionOf(file, span.Start), positionOf(file, span.End)}
}
