package lsp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/lang/parser"
)

// maxErrors keeps a file that is no script at all from holding up the editor.
const maxErrors = 1000

// analysis is what is known of one version of a document.
type analysis struct {
	recovery
	server *server
	// file is the document as it stands, whereas names.File has the recovery's repairs.
	file  *source.File
	names *resolve.Result
	// written is its text as fmt would read it.
	written     string
	hasIncludes bool
	diagnostics []diagnostic
}

func (s *server) analyse(ctx context.Context, d *document) *analysis {
	a := &analysis{
		recovery: recoverScript(ctx, d.path, d.text),
		server:   s,
		file:     &source.File{Name: d.path, Text: d.text},
		written:  d.written(),
	}
	loader := resolve.NewLoader(ctx, files.Anywhere("."), d.path, source.MaxSize-len(d.text))
	loader.Open = func(path string) (io.ReadCloser, error) {
		a.hasIncludes = true
		return s.openInclude(path)
	}
	a.names = resolve.Script(a.script, resolve.Options{
		Name: d.path, Library: s.library, Loader: loader, MaxErrors: maxErrors, ListNames: true,
	})
	a.diagnostics = []diagnostic{}
	for _, e := range a.mistakes {
		a.diagnostics = append(a.diagnostics, newDiagnostic(syntaxRange(e), e.Message, e.Hint))
	}
	for _, e := range a.names.Errors {
		name, isName := e.Node.(*parser.Name)
		if !a.doubtful && (!isName || !a.skipped[name.Text]) {
			a.diagnostics = append(a.diagnostics, a.diagnose(e))
		}
	}
	return a
}

func newDiagnostic(where textRange, message, hint string) diagnostic {
	if hint != "" {
		message += "\nhint: " + hint
	}
	return diagnostic{Range: where, Severity: severityError, Source: "tropic", Message: source.Visible(message)}
}

// syntaxRange covers the word or the character at which a syntax error stands.
func syntaxRange(e *parser.Error) textRange {
	characters := []rune(e.Source)
	start := len(string(characters[:min(len(characters), max(0, e.Column-1))]))
	_, size := utf8.DecodeRuneInString(e.Source[start:])
	span := parser.Span{Start: start, End: max(start+size, wordAt(e.Source, start).End)}
	where := rangeOf(&source.File{Text: e.Source}, span)
	where.Start.Line, where.End.Line = e.Line-1, e.Line-1
	return where
}

// diagnose places a mistake in another file at the include that leads to it.
func (a *analysis) diagnose(e resolve.Error) diagnostic {
	path, where := e.File.Name, rangeOf(a.asWritten(e.File), e.Node.Extent())
	message, hint := e.Fault.Message, e.Fault.Hint
	shown := where
	if e.File != a.names.File {
		shown = rangeOf(a.file, a.includeOf(e.File))
	}
	if syntax, ok := errors.AsType[*parser.Error](e.Unparsed); ok {
		path, where, message, hint = syntax.File, syntaxRange(syntax), syntax.Message, syntax.Hint
	} else if e.File == a.names.File {
		return newDiagnostic(where, message, hint)
	}
	d := newDiagnostic(shown, fmt.Sprintf("%s:%d: %s", filepath.Base(path), where.Start.Line+1, message), hint)
	d.Related = []related{{location{a.server.uriOf(path), where}, source.Visible(message)}}
	return d
}

// asWritten returns a file of the resolver's without the recovery's repairs.
func (a *analysis) asWritten(file *source.File) *source.File {
	if file == a.names.File {
		return a.file
	}
	return file
}

// includeOf returns the document's own include that runs a file, directly or not.
func (a *analysis) includeOf(file *source.File) parser.Span {
	var leadsThere func(parser.Stmt) bool
	leadsThere = func(node parser.Stmt) bool {
		s, _ := node.(*parser.Include)
		included := a.names.Includes[s]
		return included != nil && (included.File == file || slices.ContainsFunc(included.Body, leadsThere))
	}
	return a.script.Body[slices.IndexFunc(a.script.Body, leadsThere)].Extent()
}

// formatting returns no edits for a text that has a syntax error, which the diagnostics show already.
func (a *analysis) formatting() []textEdit {
	formatted, err := parser.Format(a.file.Name, a.written)
	if err != nil || formatted == a.written {
		return []textEdit{}
	}
	return []textEdit{{rangeOf(a.file, parser.Span{End: len(a.file.Text)}), formatted}}
}
