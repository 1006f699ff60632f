package interp

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/fault"
	"github.com/tropic-lang/tropic/internal/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// Constants are the names that stand for numbers.
var Constants = []string{"inf", "zero", "ε", "𝟘", "one", "𝟙"}

// predefined returns the constant or built-in function that a name means unless the script assigns it.
func (c *compiler) predefined(name string) (value.Value, bool) {
	switch name {
	case "inf":
		return value.Number(math.Inf(1)), true
	case "zero", "ε", "𝟘":
		return value.Number(c.field.Zero()), true
	case "one", "𝟙":
		return value.Number(c.field.One()), true
	}
	if f := c.library.Lookup(name); f != nil {
		return value.Of(boundBuiltin{f, c.field}), true
	}
	return value.Unset, false
}

func (c *compiler) isVariable(name string) bool {
	v, _ := c.frame.find(name)
	_, global := c.globals[name]
	return v != nil || global || (c.interactive && c.frame.isFunction())
}

func loadSlot(slot int) expr {
	return func(t *Thread) (value.Value, error) { return t.stack[t.base+slot], nil }
}

func (c *compiler) load(name *parser.Name) expr {
	at := c.site(name)
	if v, owner := c.frame.find(name.Text); v != nil {
		v.reads++
		return c.loadLocal(name, v, owner)
	}
	fallback, isPredefined := c.predefined(name.Text)
	if !c.isVariable(name.Text) {
		if !isPredefined && c.err == nil {
			c.report(name, c.errUnknown(name))
		}
		return constant(fallback)
	}
	slot := c.globalSlot(name.Text)
	return func(t *Thread) (value.Value, error) {
		if v := t.globals[slot]; !v.IsUnset() {
			return v, nil
		}
		if isPredefined {
			return fallback, nil
		}
		err := fault.New("%s has no value yet", name.Text).Try("assign it before this line runs")
		if t.session != nil {
			err = err.Suggest(name.Text, append(t.session.Names(), t.library.Names()...))
		}
		return value.Value{}, at.fail(err)
	}
}

func (c *compiler) loadLocal(name *parser.Name, v *variable, owner *frame) expr {
	at, slot := c.site(name), v.slot
	unset := func() error {
		return at.fail(fault.New("%s is read before it is assigned", name.Text).
			Try("a name assigned anywhere in a function or a minimize block is local to it; assign it first, pass it in, or use another name"))
	}
	if !v.boxed {
		return func(t *Thread) (value.Value, error) {
			if v := t.stack[t.base+slot]; !v.IsUnset() {
				return v, nil
			}
			return value.Value{}, unset()
		}
	}
	box := func(t *Thread) *cell { return t.stack[t.base+slot].Obj.(*cell) }
	if owner != c.frame {
		index := c.frame.capture(v, owner)
		box = func(t *Thread) *cell { return t.running().cells[index] }
	}
	return func(t *Thread) (value.Value, error) {
		if v := box(t).held; !v.IsUnset() {
			return v, nil
		}
		return value.Value{}, unset()
	}
}

// place is a variable that the current code assigns.
type place struct {
	slot          int
	global, boxed bool
}

func (c *compiler) place(name string) place {
	if v := c.frame.local(name); v != nil {
		return place{slot: v.slot, boxed: v.boxed}
	}
	return place{slot: c.globalSlot(name), global: true}
}

// address is valid until the stack next grows.
func (p place) address(t *Thread) *value.Value {
	switch {
	case p.global:
		return &t.globals[p.slot]
	case p.boxed:
		return &t.stack[t.base+p.slot].Obj.(*cell).held
	}
	return &t.stack[t.base+p.slot]
}

// foreignNames says what to write for names from other languages.
var foreignNames = map[string]string{
	"length": "len(v)", "numel": "len(v)", "size": "rows(A) and cols(A), or len(v)", "zeros": "fill(0, m, n), or fill(ε, m, n) for the tropical zero",
	"ones": "fill(1, m, n)", "disp": "print(x)", "println": "print(x)", "printf": "print(format(…))", "sprintf": "format(…)", "str": `format("%v", x)`,
	"maximum": "max(v)", "minimum": "min(v)", "mean": "sum(v) / len(v)", "prod": "tprod(v) under using maxtimes", "range": "a:b", "mod": "a % b",
	"Inf": "inf", "infinity": "inf", "eps": "ε or zero", "epsilon": "ε or zero", "True": "true", "False": "false", "pi": "3.141592653589793",
	"I": "eye(n)", "inv": "A^- for the conjugate, or A \\ b", "eig": "eigenvalue(A) and eigenvectors(A)", "howard": "eigenvalue(A) or cycletime(A)",
	"karp": "eigenvalue(A)", "trace": "tr(A)", "norm": "chebyshev(x, p) or rectilinear(x, p)", "distance": "chebyshev(x, P) or rectilinear(x, P)",
	"astarb": "A^* ⊗ b", "mp0": "zero", "mp1": "one", "mpeigen": "eigenvalue(A) and eigenvectors(A)", "mptrace": "tr(A)",
	"append": "vcat(v, x)", "read_csv": "read(path)", "MP": "the plain matrix; ⊕ and ⊗ are the tropical operators",
}

// optionalNames are functions that a host must opt into.
var optionalNames = []string{"read", "read_matrix", "write", "where", "column", "points", "geo", "to_km", "to_latlon", "plot", "clock"}

// errUnknown explains a name that means nothing, with a guess from the text around it.
func (c *compiler) errUnknown(node *parser.Name) *fault.Error {
	name, before, after := node.Text, strings.TrimRight(c.file.Text[:node.Start], " "), c.file.Text[node.End:]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	err := fault.New("unknown name %s", name)
	switch {
	case c.unknownNames[name] && c.frame.minimize == nil:
		return err.Try("an unknown exists only inside its minimize block; after best = minimize …, its value is best.%s", name)
	case strings.HasPrefix(after, ".") && (strings.HasSuffix(before, "read(") || strings.HasSuffix(before, "read_matrix(")):
		return err.Try("a file's name goes in double quotes")
	case name == "T" && strings.HasSuffix(before, "^"):
		return err.Try("the transpose is written A'")
	case strings.HasSuffix(before, "%"):
		return err.Try("%% is the remainder; a comment starts with #")
	case slices.Contains(optionalNames, name):
		return err.Try("the program that runs this script does not offer %s; it can pass the data in as a param", name)
	}
	if instead, ok := foreignNames[name]; ok {
		return err.Try("write %s", instead)
	}
	var known []string
	for f := c.frame; f != nil; f = f.outer {
		for _, scope := range f.scopes {
			known = append(known, slices.Sorted(maps.Keys(scope))...)
		}
	}
	known = slices.Concat(known, slices.Sorted(maps.Keys(c.globals)), c.library.Names(), Constants)
	if strings.Contains(line, "where(") || strings.Contains(line, "column(") {
		return err.Try(`a formula goes in double quotes, as in where(t, "pop > 5000")`).Suggest(name, known)
	}
	if c.frame.minimize != nil {
		return err.Try("assign it before the block, or list it after over if it is an unknown").Suggest(name, known)
	}
	return err.Try("assign it first, or declare it with param %s; text goes in double quotes", name).Suggest(name, known)
}
