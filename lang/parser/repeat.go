package parser

import (
	"github.com/alecthomas/participle/v2"
	"github.com/alecthomas/participle/v2/lexer"
)

// participle works by reflection and takes microseconds a token, which is too slow for a script that a program wrote.
// But such a script repeats a few forms, and the grammar sees only forms: every name is the same to it, and so is
// every number. So the items of the lists that grow long (statements, elseif cases, the entries of a literal and the
// operands of a chain) are matched one at a time, each form once. In the stream a single name then stands in for a run
// of them, since a name is a valid item of each.

// maxFormSize is the most tokens in a remembered form. A longer item is matched in place, and its own lists fold.
const maxFormSize = 64

// standIn is the value of a name that stands for a run.
const standIn = "…"

// item is a match, whose token offsets count from base.
type item[P any] struct {
	base  int
	match *P
}

// repeats folds the lists whose items are the production P.
type repeats[P any] struct {
	joins func(*token) bool // finds the symbols between items
	ends  func(*token) bool // finds whatever else may follow an item
	// multiline says that a separator does not end an item.
	multiline bool
	// keepsLast leaves the last item of a list in place, because the spans around it end where it does.
	keepsLast bool

	forms map[string]*P     // nil for a form that is not a P
	runs  map[int][]item[P] // by the index of their first token
}

// folder holds what has been folded in one script.
type folder struct {
	formSize   int
	statements repeats[statement]
	cases      repeats[guarded]
	entries    repeats[expression]
	operands   repeats[operand]

	form []byte // scratch space
	sent int    // how many tokens the grammar has been given
}

func newFolder(formSize int) *folder {
	return &folder{
		formSize: formSize,
		statements: repeats[statement]{
			joins: func(t *token) bool { return t.is(";") },
			ends:  func(t *token) bool { return t.is("else", "elseif") },
		},
		cases: repeats[guarded]{
			joins:     func(t *token) bool { return t.is("elseif") },
			ends:      func(t *token) bool { return t.is("else") },
			multiline: true,
		},
		entries: repeats[expression]{
			joins: func(t *token) bool { return t.is(",", ";") },
			ends:  func(*token) bool { return false },
		},
		operands: repeats[operand]{
			joins:     func(t *token) bool { return t.kind == infixToken },
			ends:      func(t *token) bool { return t.kind == keywordToken || t.is(",", ";", "=") },
			keepsLast: true,
		},
	}
}

// fold matches the run that starts at the token with index first, and returns the index after it. Only a place after
// a separator is sure to be in a list. Without a run, it returns first.
func (f *folder) fold(tokens []token, first int) int {
	if first == 0 {
		return first
	}
	prev, t := &tokens[first-1], &tokens[first]
	separated := t.separator != noToken
	switch {
	case prev.kind == infixToken:
		return f.operands.fold(f, tokens, first)
	case f.cases.joins(prev):
		return f.cases.fold(f, tokens, first)
	case (separated || f.statements.joins(prev)) && t.frame.isBlock():
		return f.statements.fold(f, tokens, first)
	case (separated || f.entries.joins(prev)) && t.frame.isLiteral():
		return f.entries.fold(f, tokens, first)
	default:
		return first
	}
}

func (r *repeats[P]) fold(f *folder, tokens []token, first int) (end int) {
	var run []item[P]
	end = first
	for start, more := first, true; more && f.sent <= maxMatched; {
		stop := r.itemEnd(tokens, start, f.formSize)
		separated := r.separated(&tokens[stop])
		joined := !separated && r.joins(&tokens[stop]) && !tokens[stop].dropped
		if stop == start || r.keepsLast && !joined {
			break
		}
		match := r.match(f, tokens[start:stop])
		if match == nil {
			break
		}
		run, end = appendDoubling(run, item[P]{start, match}), stop
		start, more = stop, separated
		if joined {
			start, more = stop+1, tokens[stop+1].separator == noToken
		}
	}
	if run != nil {
		if r.runs == nil {
			r.runs = map[int][]item[P]{}
		}
		r.runs[first] = run
	}
	return end
}

func (r *repeats[P]) separated(t *token) bool { return t.separator != noToken && !r.multiline }

// itemEnd returns the index after the item that begins at start, or start if it is longer than size.
func (r *repeats[P]) itemEnd(tokens []token, start, size int) int {
	frame := tokens[start].frame
	for i := start; i < min(start+size, len(tokens)); i++ {
		t := &tokens[i]
		if t.frame == frame && (i > start && r.separated(t) || i == frame.close || r.joins(t) || r.ends(t)) {
			return i
		}
	}
	return start
}

// match returns nil if the tokens are not a P. Their mistake is then found when they are matched in place.
func (r *repeats[P]) match(f *folder, tokens []token) *P {
	f.form = appendForm(f.form[:0], tokens)
	match, known := r.forms[string(f.form)]
	if known {
		return match
	}
	input, _ := lexer.Upgrade(&stream{tokens: tokens, separated: true}) // Only folding can fail.
	if production, err := participle.ParserForProduction[P](grammar()); err == nil {
		if match, err = production.ParseFromLexer(input); err != nil {
			match = nil
		}
	}
	f.sent += input.Cursor()
	if r.forms == nil {
		r.forms = map[string]*P{}
	}
	r.forms[string(f.form)] = match
	return match
}

// appendForm encodes all that the grammar would see of the tokens.
func appendForm(form []byte, tokens []token) []byte {
	for i := range tokens {
		t := &tokens[i]
		if i > 0 {
			form = append(form, byte(t.separator))
		}
		if form = append(form, byte(t.kind)); t.fixed() && !t.dropped {
			form = append(form, t.text...)
		}
	}
	return form
}

// run returns the items that a production stands for, or nil if it is not a stand-in.
func (r *repeats[P]) run(tokens []lexer.Token) []item[P] {
	if tokens[0].Value != standIn {
		return nil
	}
	return r.runs[tokens[0].Pos.Offset]
}
