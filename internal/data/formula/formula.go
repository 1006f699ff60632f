// Package formula runs expr expressions over the rows of a table.
//
// Expr parses a formula and runs its logic. By itself it lets integers overflow, gives NaN and nil without an error,
// and loops without a limit. So the tree is first rewritten: every column, operator and function
// becomes a checked call.
package formula

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/compiler"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// The limits on a formula's size.
const maxBytes, maxNodes = 1 << 16, 10_000

// formula is an expression compiled for one table, and the state of its run. Its values are float64, string, bool,
// nil for a blank, and []any.
type formula struct {
	text    string
	table   *table.Table
	ledger  *budget.Ledger
	config  *conf.Config
	program *vm.Program
	machine vm.VM
	nodes   int

	row int
	// scratch is the memory that this row has taken.
	scratch int
	// blank names the last column that was blank in this row.
	blank    string
	patterns map[string]pattern
}

type pattern struct {
	*regexp.Regexp
	size int
}

func compile(meter budget.Meter, t *table.Table, text string) (*formula, error) {
	if len(text) > maxBytes {
		return nil, fault.New("the formula is longer than the limit of 64 KiB").
			Try("use a comprehension over the rows").From(fault.ErrSourceSize)
	}
	if strings.TrimSpace(text) == "" {
		return nil, fault.New("the formula is empty").Try(`write an expression over one row, such as "pop > 5000"`)
	}
	f := &formula{
		text: text, table: t, ledger: budget.NewLedger(meter),
		config: conf.CreateNew(), patterns: map[string]pattern{},
	}
	if err := f.ledger.Take(256 * len(text)); err != nil {
		return nil, err
	}
	expr.MaxNodes(maxNodes)(f.config)
	tree, err := parser.ParseWithConfig(text, f.config)
	if err == nil {
		tree.Node, err = f.rewrite(tree.Node, nil)
	}
	if err == nil {
		_, err = checker.Check(tree, f.config)
	}
	if err == nil {
		f.program, err = compiler.Compile(tree, f.config)
	}
	return f, f.explain(err, "")
}

// cellError is an error from the table, which already names the row.
type cellError struct{ error }

func (e cellError) Unwrap() error { return e.error }

// explain adds to an error its place in the formula and, once running, in the table.
func (f *formula) explain(err error, row string) error {
	placed, ok := errors.AsType[*file.Error](err)
	if !ok {
		return err
	}
	mistake, ok := errors.AsType[*fault.Error](placed.Prev)
	overLimit := ok && mistake.Cause != nil
	cancelled := !ok && placed.Prev != nil && f.ledger.Context().Err() != nil
	if overLimit || cancelled {
		return placed.Prev
	}
	if !ok {
		mistake = fault.New("%s", placed.Message).Try("%s", syntaxHint(placed.Message))
	}
	message := mistake.Message
	if _, namesRow := errors.AsType[cellError](placed.Prev); row != "" && !namesRow {
		message = row + ": " + message
	}
	return fault.New("%s, at %s", message, f.excerpt(placed.From)).Try("%s", mistake.Hint)
}

// syntaxHint reads the message, since expr gives its syntax errors no kind.
func syntaxHint(message string) string {
	if strings.Contains(message, `"="`) {
		return "to compare, write =="
	}
	return "a formula reads like state == 'TX' && pop > 5000; " +
		"write $env['unit cost'] for a column whose name is not one word"
}

// excerpt shows the formula around a character, which it marks.
func (f *formula) excerpt(at int) string {
	const around = 40
	runes := []rune(strings.ReplaceAll(f.text, "\n", " "))
	at = min(max(at, 0), len(runes))
	before, after := string(runes[max(at-around, 0):at]), string(runes[at:min(at+around, len(runes))])
	if at > around {
		before = "…" + before
	}
	if at+around < len(runes) {
		after += "…"
	}
	return fmt.Sprintf("character %d of the formula: %s▸%s", at+1, before, after)
}

// each visits the result for every row.
func (f *formula) each(visit func(i int, result any) error) error {
	for f.row = 0; f.row < f.table.Len(); f.row++ {
		f.ledger.Release(f.scratch)
		f.scratch, f.blank = 0, ""
		result, err := f.machine.Run(f.program, nil)
		if err != nil {
			return f.explain(err, f.table.Place(f.row))
		}
		if err := visit(f.row, result); err != nil {
			return err
		}
		if err := f.ledger.Spend(16 * f.nodes); err != nil {
			return err
		}
	}
	return f.ledger.Settle()
}

// take accounts for memory that lasts until the next row.
func (f *formula) take(bytes int) error {
	f.scratch += bytes
	return f.ledger.Take(bytes)
}

// errResult returns the error for a row whose result is not what is wanted.
func (f *formula) errResult(result any, wanted string) *fault.Error {
	err := f.errType("the formula", "to give "+wanted, result)
	err.Message = f.table.Place(f.row) + ": " + err.Message
	return err
}

// Where returns the rows for which the formula is true.
func Where(meter budget.Meter, t *table.Table, text string) (value.Value, error) {
	f, err := compile(meter, t, text)
	if err != nil {
		return value.Value{}, err
	}
	var rows []int
	err = f.each(func(i int, result any) (err error) {
		keep, ok := result.(bool)
		if !ok {
			return f.errResult(result, "true or false")
		}
		if keep {
			rows, err = budget.Grow(f.ledger, rows, 1, 8)
			rows = append(rows, i)
		}
		return err
	})
	if err != nil {
		return value.Value{}, err
	}
	return t.Select(meter, rows)
}

// Column returns the formula's results: a vector of numbers, or a list of strings or of booleans.
func Column(meter budget.Meter, t *table.Table, text string) (value.Value, error) {
	f, err := compile(meter, t, text)
	if err != nil {
		return value.Value{}, err
	}
	results := results{formula: f, first: value.Nothing}
	if err := f.each(results.add); err != nil {
		return value.Value{}, err
	}
	return results.finish()
}

// results gathers a column, all of one kind.
type results struct {
	*formula
	first   value.Value // the first result that is not blank, or nothing
	numbers []float64
	items   []value.Value
	// errBlank reports the first blank, unless the column turns out to be text.
	errBlank error
}

func (r *results) add(_ int, result any) (err error) {
	item := value.Text("")
	switch x := result.(type) {
	case nil:
		if r.errBlank == nil {
			r.errBlank = r.errResult(nil, "a value")
		}
	case float64:
		item = value.Number(x)
	case bool:
		item = value.Boolean(x)
	case string:
		if err := r.ledger.Take(16 + len(x)); err != nil {
			return err
		}
		item = value.Text(strings.Clone(x))
	default:
		return r.errResult(result, "a number, text or a boolean")
	}
	if r.first.IsNothing() && result != nil {
		r.first = item
	}
	switch {
	case result != nil && reflect.TypeOf(item.Obj) != reflect.TypeOf(r.first.Obj):
		return r.errResult(result, "a "+r.first.Type()+" as in the rows before")
	case item.IsNumber():
		r.numbers, err = budget.Grow(r.ledger, r.numbers, 1, 8)
		r.numbers = append(r.numbers, item.Num)
	default:
		r.items, err = budget.Grow(r.ledger, r.items, 1, int(value.Bytes))
		r.items = append(r.items, item)
	}
	return err
}

func (r *results) finish() (value.Value, error) {
	switch _, isText := r.first.Obj.(value.String); {
	case r.errBlank != nil && !isText:
		return value.Value{}, r.errBlank
	case r.items == nil:
		return value.VectorOf(r.numbers), nil
	}
	return value.NewList(r.ledger.Meter, r.items)
}
