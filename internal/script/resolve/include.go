package resolve

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"path"
	"path/filepath"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/lang/parser"
)

// maxIncluded is the most files that one script may include.
const maxIncluded = 1000

// Included is a script that another includes.
type Included struct {
	File *source.File
	Body []parser.Stmt
	// Identity is the same for every path that leads to the file.
	Identity string
}

// Loader reads the files that one script includes.
type Loader struct {
	// Open opens a file that has been located. An editor replaces it, to supply text that is not saved yet.
	Open func(name string) (io.ReadCloser, error)

	ctx   context.Context
	files fs.FS
	// room is how many more bytes may be read.
	room int
	seen map[string]bool
}

// NewLoader returns a loader for the script with the given name, which reads so many bytes in all.
func NewLoader(ctx context.Context, fsys fs.FS, script string, room int) *Loader {
	l := &Loader{ctx: ctx, files: fsys, room: room, seen: map[string]bool{}}
	l.Open = func(name string) (io.ReadCloser, error) { return fsys.Open(name) }
	l.seen[l.identity(script)] = true
	return l
}

func (l *Loader) onDisk() bool {
	_, is := l.files.(files.Anywhere)
	return is
}

func (l *Loader) identity(name string) string {
	if l.onDisk() {
		return files.Real(name)
	}
	return path.Clean(name)
}

// locate returns the file that a path in the named script stands for. A script that is no file starts at the root.
func (l *Loader) locate(script, name string) (string, error) {
	if l.onDisk() {
		return files.Join(files.Home(script), name), nil
	}
	script = path.Clean(filepath.ToSlash(script))
	if _, err := fs.Stat(l.files, script); err == nil && !path.IsAbs(name) {
		name = path.Join(path.Dir(script), name)
	}
	return files.Clean(l.files, name)
}

// load returns nil for a file that it has loaded before.
func (l *Loader) load(from *source.File, name string) (*Included, error) {
	if l == nil || l.files == nil {
		return nil, fault.New("this script may not include files").
			Try("the program that runs it can grant them with eval.WithIncludes").From(fs.ErrPermission)
	}
	name, err := l.locate(from.Name, name)
	if err != nil {
		return nil, err
	}
	identity := l.identity(name)
	if l.seen[identity] {
		return nil, nil
	}
	l.seen[identity] = true
	text, err := l.read(name)
	if err != nil {
		return nil, err
	}
	script, err := parser.ParseContext(l.ctx, name, text)
	if mistake, ok := errors.AsType[*parser.Error](err); ok {
		mistake.Incomplete = false // no further input can finish a file
	}
	if err != nil {
		return nil, err
	}
	return &Included{&source.File{Name: name, Text: script.Text}, script.Body, identity}, nil
}

func (l *Loader) read(name string) (text string, err error) {
	file, err := l.Open(name)
	if err == nil {
		defer file.Close()
		text, err = source.Read(file)
	}
	if err != nil {
		mistake := fault.New("cannot include %s: %v", source.VisibleLine(name), files.Reason(err)).From(err)
		mistake = mistake.Try("the path starts at the folder of the script that includes it")
		return "", files.OfferRawString(mistake, name)
	}
	if l.room -= len(text); l.room < 0 || len(l.seen) > maxIncluded {
		return "", fault.New("with %s, the script and what it includes pass the limit on their size or number", name).
			Try("keep data in a file that read loads, and include at most %d scripts", maxIncluded).
			From(fault.ErrSourceSize)
	}
	return text, nil
}

// defineGlobals makes the variables that a file assigns at its top level, and those of the files that it includes.
func (r *resolver) defineGlobals(file *source.File, body []parser.Stmt) {
	for i, node := range body {
		for _, name := range assignedIn(body[i : i+1]) {
			r.options.Watch.Tick()
			r.Globals.define(file, name)
		}
		s, ok := node.(*parser.Include)
		if !ok {
			continue
		}
		switch included, err := r.options.Loader.load(file, s.Path.Value); {
		case err != nil:
			r.Errors = append(r.Errors, errInclude(file, s, err))
		case included != nil:
			r.Includes[s] = included
			r.defineGlobals(included.File, included.Body)
		}
	}
}

func errInclude(file *source.File, s *parser.Include, err error) Error {
	if mistake, ok := errors.AsType[*fault.Error](err); ok {
		return Error{File: file, Node: s.Path, Fault: mistake}
	}
	return Error{File: file, Node: s.Path, Fault: fault.New("%v", err).From(err), Unparsed: err}
}

func (r *resolver) include(s *parser.Include) {
	if r.depth > 1 {
		r.report(s, fault.New("include belongs at the top level of a script").Try("move it out of this block"))
	}
	if included := r.Includes[s]; included != nil {
		file, depth := r.file, r.depth
		r.file, r.depth = included.File, 0
		r.statements(included.Body)
		r.file, r.depth = file, depth
	}
}
