// Package lsp is a language server: it answers an editor's questions about scripts, and never runs one.
//
// It handles one message at a time, and analyses a document afresh after each change.
package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"maps"
	"slices"

	"github.com/sourcegraph/jsonrpc2"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/builtin"
)

// phase is how far a session has come.
type phase uint8

const (
	starting phase = iota
	running
	shutDown
)

type server struct {
	library *builtin.Library
	version string
	phase   phase
	// documents are those that are open, by URI.
	documents map[string]*document
}

// streams joins the two directions of a connection, and leaves them open.
type streams struct {
	io.Reader
	io.Writer
}

func (streams) Close() error { return nil }

// Serve speaks the Language Server Protocol until the editor ends the session.
func Serve(in io.Reader, out, errors io.Writer, library *builtin.Library, version string) error {
	s := &server{library: library, version: version, documents: map[string]*document{}}
	stream := jsonrpc2.NewBufferedStream(streams{in, out}, jsonrpc2.VSCodeObjectCodec{})
	logger := jsonrpc2.SetLogger(log.New(errors, "tropic: ", 0))
	<-jsonrpc2.NewConn(context.Background(), stream, jsonrpc2.HandlerWithError(s.handle), logger).DisconnectNotify()
	if s.phase != shutDown {
		return fault.New("the session ended without a shutdown request").Try("tropic lsp is for an editor to start")
	}
	return nil
}

func refusal(code int64, format string, args ...any) error {
	return &jsonrpc2.Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

func (s *server) handle(ctx context.Context, conn *jsonrpc2.Conn, request *jsonrpc2.Request) (result any, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = refusal(jsonrpc2.CodeInternalError, "internal error: %v; this is a bug in tropic", r)
		}
	}()
	switch method := request.Method; {
	case method == "exit":
		return nil, conn.Close()
	case method == "initialize" && s.phase == starting:
		s.phase = running
		return initializeResult(s.version), nil
	case s.phase == starting:
		return nil, refusal(codeServerNotInitialized, "initialize must come first")
	case method == "initialize", s.phase == shutDown:
		return nil, refusal(jsonrpc2.CodeInvalidRequest, "it is too late for %s", method)
	case method == "shutdown":
		s.phase = shutDown
		return nil, nil
	case request.Notif:
		return nil, s.notice(ctx, conn, request)
	}
	return s.answer(request)
}

func decode(request *jsonrpc2.Request) (params documentParams, err error) {
	if request.Params == nil {
		return params, refusal(jsonrpc2.CodeInvalidParams, "%s needs parameters", request.Method)
	}
	if err := json.Unmarshal(*request.Params, &params); err != nil {
		return params, refusal(jsonrpc2.CodeInvalidParams, "%v", err)
	}
	return params, nil
}

// questions are the requests about a document. Each gets the cursor's offset.
var questions = map[string]func(*analysis, int) any{
	"textDocument/hover":      func(a *analysis, at int) any { return a.hover(at) },
	"textDocument/definition": func(a *analysis, at int) any { return a.definition(at) },
	"textDocument/completion": func(a *analysis, at int) any { return a.completions(at) },
	"textDocument/formatting": func(a *analysis, _ int) any { return a.formatting() },
}

func (s *server) answer(request *jsonrpc2.Request) (any, error) {
	question := questions[request.Method]
	if question == nil {
		return nil, refusal(jsonrpc2.CodeMethodNotFound, "%s is not supported", request.Method)
	}
	params, err := decode(request)
	d := s.documents[params.TextDocument.URI]
	if d == nil {
		return nil, err
	}
	return question(d.analysis, offsetOf(d.text, params.Position)), err
}

// events are the notifications that may change a document's errors.
var events = map[string]func(*server, documentParams){
	"textDocument/didOpen":   (*server).open,
	"textDocument/didChange": (*server).change,
	"textDocument/didClose":  func(s *server, params documentParams) { delete(s.documents, params.TextDocument.URI) },
	"textDocument/didSave":   func(*server, documentParams) {},
}

func (s *server) notice(ctx context.Context, conn *jsonrpc2.Conn, request *jsonrpc2.Request) error {
	event := events[request.Method]
	if event == nil {
		return nil
	}
	params, err := decode(request)
	if err != nil {
		return err
	}
	event(s, params)
	changed := params.TextDocument.URI
	affected := []string{changed}
	for _, uri := range slices.Sorted(maps.Keys(s.documents)) {
		if uri != changed && s.documents[uri].analysis.hasIncludes {
			affected = append(affected, uri)
		}
	}
	for _, uri := range affected {
		report := diagnosticsParams{URI: uri, Diagnostics: []diagnostic{}}
		if d := s.documents[uri]; d != nil {
			d.analysis = s.analyse(ctx, d)
			report.Version, report.Diagnostics = d.version, d.analysis.diagnostics
		}
		if err := conn.Notify(ctx, "textDocument/publishDiagnostics", report); err != nil {
			return err
		}
	}
	return nil
}
