package repl

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/lang/parser"
)

// script returns the transcript as a script to be kept in a folder, and the ways in which it may
// differ from the session.
func (sh *shell) script(folder string) (text string, caveats []string) {
	w := scriptWriter{
		library: sh.config.Library, variables: sh.session.Names(), folder: folder,
		feedsAns: feedingAns(sh.transcript.entries), params: map[string]string{}, assigned: map[string]bool{},
	}
	for _, p := range sh.transcript.presets {
		w.preset(p)
	}
	for _, e := range sh.transcript.entries {
		w.entry(e)
	}
	for _, first := range sh.transcript.halfDone {
		w.warn("`%s` failed and is left out, with any changes that it had made by then", first)
	}
	text = w.text.String()
	if missing := sh.missingNames(text, folder); len(missing) > 0 {
		text += "\n# These names are mentioned above, but never given a value.\n" + declarations(missing)
	}
	return text, w.caveats
}

// missingNames returns the names that keep a script from compiling. At the prompt a function may mention a variable
// that is still to come, and it may never have come.
func (sh *shell) missingNames(text, folder string) (names []string) {
	script, err := parser.Parse(inputName, text)
	if err != nil {
		return nil
	}
	options := resolve.Options{Name: files.Join(folder, inputName), Library: sh.config.Library}
	options.Loader = resolve.NewLoader(context.Background(), files.Anywhere("."), options.Name, source.MaxSize)
	for _, mistake := range resolve.Script(script, options).Errors {
		if name := mistake.Undefined; name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// feedingAns returns the statements whose shown value is later read as ans, which a script does not set by itself.
func feedingAns(entries []entry) map[parser.Stmt]bool {
	mentions := func(node parser.Node) bool {
		return slices.ContainsFunc(find[*parser.Name](node), func(name *parser.Name) bool {
			return name.Text == interp.LastShown
		})
	}
	var all []statement
	for _, e := range entries {
		all = append(all, e.statements...)
	}
	// A function reads ans whenever it is called.
	always := slices.ContainsFunc(all, func(s statement) bool {
		functions, lambdas := find[*parser.Function](s.node), find[*parser.Lambda](s.node)
		return slices.ContainsFunc(functions, func(f *parser.Function) bool { return mentions(f) }) ||
			slices.ContainsFunc(lambdas, func(f *parser.Lambda) bool { return mentions(f) })
	})
	feeds, wanted := map[parser.Stmt]bool{}, false
	for _, s := range slices.Backward(all) {
		if s.shown {
			feeds[s.node], wanted = wanted || always, false
		}
		wanted = wanted || mentions(s.node)
	}
	return feeds
}

// scriptWriter rewrites what means one thing at the prompt and another in a script: ans, params and relative paths.
type scriptWriter struct {
	library   *builtin.Library
	variables []string
	folder    string
	feedsAns  map[parser.Stmt]bool
	// params holds the params declared so far. Those from the command line have their literal.
	params   map[string]string
	presets  []string
	assigned map[string]bool

	text    strings.Builder
	caveats []string
}

// patch replaces a span of an entry's text.
type patch struct {
	parser.Span
	text string
}

func surround(span parser.Span, before, after string) []patch {
	return []patch{
		{parser.Span{Start: span.Start, End: span.Start}, before},
		{parser.Span{Start: span.End, End: span.End}, after},
	}
}

func (w *scriptWriter) warn(format string, args ...any) {
	if caveat := fmt.Sprintf(format, args...); !slices.Contains(w.caveats, caveat) {
		w.caveats = append(w.caveats, caveat)
	}
}

func (w *scriptWriter) preset(p preset) {
	w.params[p.name], w.presets = p.literal, append(w.presets, p.name)
	if p.literal == "" {
		w.warn("the script needs %s from --set or --data, as this session did", p.name)
		fmt.Fprintf(&w.text, "param %s\n", p.name)
	} else {
		fmt.Fprintf(&w.text, "param %s = %s\n", p.name, p.literal)
	}
}

func (w *scriptWriter) entry(e entry) {
	var patches []patch
	for _, s := range e.statements {
		own := w.paths(e, s)
		if param, ok := s.node.(*parser.Param); ok {
			own = w.param(param, own)
		} else if span := s.node.Extent(); w.feedsAns[s.node] && e.text[span.Start:span.End] != interp.LastShown {
			own = slices.Insert(surround(span, interp.LastShown+" = ", "; "+interp.LastShown), 1, own...)
		}
		for _, assign := range find[*parser.Assign](s.node) {
			w.assigned[find[*parser.Name](assign.Target)[0].Text] = true
		}
		patches = append(patches, own...)
	}
	slices.SortStableFunc(patches, func(a, b patch) int { return cmp.Compare(a.Start, b.Start) })
	text, done := "", 0
	for _, p := range patches {
		text, done = text+e.text[done:p.Start]+p.text, p.End
	}
	text = strings.TrimSpace(text + e.text[done:])
	if text != "" {
		w.text.WriteString(text + "\n")
	}
}

// param returns the patches for a declaration, given those inside it. A script may declare a param only once, and one
// without a default cannot take its value from an earlier line.
func (w *scriptWriter) param(p *parser.Param, inside []patch) []patch {
	name := p.Name.Text
	literal, declared := w.params[name]
	isPreset := slices.Contains(w.presets, name)
	switch {
	case isPreset && w.assigned[name] && literal != "":
		return []patch{{p.Span, name + " = " + literal}}
	case isPreset || p.Default == nil:
		return []patch{{p.Span, ""}}
	case declared:
		return append(inside, patch{parser.Span{Start: p.Start, End: p.Name.Start}, ""})
	}
	w.params[name] = ""
	return inside
}

// paths returns the patches that make a statement's relative paths start at the script's folder.
func (w *scriptWriter) paths(e entry, s statement) (patches []patch) {
	route := routeBetween(w.folder, e.folder)
	if route == "." {
		return nil
	}
	var arguments []parser.Expr
	if include, ok := s.node.(*parser.Include); ok {
		arguments = append(arguments, include.Path)
	}
	for _, call := range find[*parser.Call](s.node) {
		arguments = append(arguments, w.pathArgument(call))
	}
	for _, argument := range arguments {
		switch path := argument.(type) {
		case nil:
		case *parser.String:
			if !filepath.IsAbs(path.Value) {
				quoted := strconv.Quote(filepath.ToSlash(files.Join(route, path.Value)))
				patches = append(patches, patch{path.Span, quoted})
			}
		default:
			if s.usedFolder {
				prefix := strconv.Quote(filepath.ToSlash(route)+"/") + " + "
				patches = append(patches, surround(path.Extent(), prefix, "")...)
			}
		}
	}
	if s.usedFolder && len(patches) == 0 {
		w.warn("check the relative paths that functions use: in the script they start at %s, not at %s",
			w.folder, e.folder)
	}
	return patches
}

// pathArgument returns the argument that a call gives a built-in function as its path, or nil.
func (w *scriptWriter) pathArgument(call *parser.Call) parser.Expr {
	const parameter = "path"
	name, ok := call.Func.(*parser.Name)
	if !ok || slices.Contains(w.variables, name.Text) || w.library.Lookup(name.Text) == nil {
		return nil
	}
	for _, named := range call.Named {
		if named.Name.Text == parameter {
			return named.Value
		}
	}
	// Of two uses, the one that has a literal there is meant, or else the later.
	var path parser.Expr
	for _, use := range w.library.Lookup(name.Text).Uses() {
		i := slices.IndexFunc(use.Params, func(param string) bool {
			return strings.TrimSuffix(param, "?") == parameter
		})
		if _, isLiteral := path.(*parser.String); !isLiteral && i >= 0 && i < len(call.Args) {
			path = call.Args[i]
		}
	}
	return path
}

// routeBetween returns the path of one folder as seen from another: relative, unless they are on different drives.
func routeBetween(from, to string) string {
	from, to = files.Real(from), files.Real(to)
	if route, err := filepath.Rel(from, to); err == nil {
		return route
	}
	return to
}
