// Package hostvalue converts between Go's values and a script's. Both directions copy, so neither side
// can change the other's data.
package hostvalue

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/kernel"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Encode converts a Go value. Errors call it name.
func Encode(meter budget.Meter, name string, x any) (value.Value, error) {
	e := encoder{account{budget.Ledger{Meter: meter}}}
	v, err := e.encode(reflect.ValueOf(x), 0)
	return v, located(name, err)
}

// account holds what a conversion has made so far, which is not yet among the live values.
type account struct{ ledger budget.Ledger }

// take pays for one more value of the given size.
func (a *account) take(bytes float64) error {
	const opsPerValue = 16
	err := a.ledger.Take(ops.Saturate(bytes))
	if errors.Is(err, fault.ErrMemory) {
		// The ledger asks for some room to grow, which a host's value that just fits does not need.
		err = a.ledger.Reserve(a.ledger.Held())
	}
	return cmp.Or(err, a.ledger.Spend(opsPerValue))
}

type encoder struct{ account }

func errNaN() error {
	return mistake(fault.New("is NaN, which is not a value in tropic").Try("leave that entry out, or use an infinity"))
}

func (e *encoder) encode(x reflect.Value, depth int) (value.Value, error) {
	if depth > value.MaxNesting {
		return value.Value{}, mistake(fault.New("is nested more than %d deep", value.MaxNesting).
			Try("look for a pointer cycle").From(fault.ErrNesting))
	}
	switch kind := x.Kind(); {
	case kind == reflect.Invalid || ((kind == reflect.Pointer || kind == reflect.Interface) && x.IsNil()):
		return value.Value{}, mistake(fault.New("is nil").Try("pass a value, or leave it out"))
	case x.CanFloat() && math.IsNaN(x.Float()):
		return value.Value{}, errNaN()
	case x.CanFloat():
		return value.Number(x.Float()), nil
	case x.CanInt():
		return exact(float64(x.Int()), x.Int() < -1<<53 || x.Int() > 1<<53)
	case x.CanUint():
		return exact(float64(x.Uint()), x.Uint() > 1<<53)
	case kind == reflect.Bool:
		return value.Boolean(x.Bool()), nil
	case kind == reflect.String:
		return value.Text(x.String()), e.take(16 + float64(x.Len()))
	case kind == reflect.Interface:
		return e.encode(x.Elem(), depth)
	}
	return e.composite(x, depth)
}

func exact(x float64, tooLarge bool) (value.Value, error) {
	if tooLarge {
		return value.Value{}, mistake(fault.New("is too large for a number to hold exactly").
			Try("pass an identifier as a string, or convert it to float64"))
	}
	return value.Number(x), nil
}

func (e *encoder) composite(x reflect.Value, depth int) (value.Value, error) {
	switch known := x.Interface().(type) {
	case carrier:
		return e.carried(known.carried())
	case []float64:
		return e.rows(value.VectorShape(len(known)), [][]float64{known})
	case [][]float64:
		if len(known) == 0 {
			return value.Shaping(value.MatrixShape(0, 0), nil), nil
		}
		return e.rows(value.MatrixShape(len(known), len(known[0])), known)
	case semifield.Matrix:
		if known.Rows < 0 || known.Cols < 0 || float64(known.Rows)*float64(known.Cols) != float64(len(known.Data)) {
			return value.Value{}, mistake(fault.New("is %d×%d but has %d entries",
				known.Rows, known.Cols, len(known.Data)).
				Try("Data must hold Rows×Cols numbers"))
		}
		return e.rows(value.MatrixShape(known.Rows, known.Cols), [][]float64{known.Data})
	case semifield.Sparse:
		if err := known.Check(); err != nil {
			return value.Value{}, mistake(fault.New("is not a sparse matrix: %v", err).
				Try("make it with Assemble or Pack"))
		}
		if err := e.take(value.SparseBytes(known.Rows, len(known.Values))); err != nil {
			return value.Value{}, err
		}
		return value.SparseOf(value.CloneSparse(known)), nil
	case encoding.TextMarshaler:
		text, err := known.MarshalText()
		return value.Text(string(text)), cmp.Or(err, e.take(float64(len(text))))
	}
	switch x.Kind() {
	case reflect.Pointer:
		return e.encode(x.Elem(), depth+1)
	case reflect.Slice, reflect.Array:
		return e.sequence(x, depth)
	case reflect.Struct:
		return e.structure(x, depth)
	case reflect.Map:
		if x.Type().Key().Kind() == reflect.String {
			return e.mapping(x, depth)
		}
	}
	return value.Value{}, mistake(fault.New("has the Go type %s, which a script cannot use", x.Type()).
		Try("pass numbers, strings, booleans, slices, structs or maps with string keys; " +
			"register a function with WithFunc"))
}

// rows copies runs of one length into an array.
func (e *encoder) rows(shape value.Shape, runs [][]float64) (value.Value, error) {
	if err := e.take(64 + 8*float64(max(shape.Rows, 1))*float64(max(shape.Cols, 1))); err != nil {
		return value.Value{}, err
	}
	data, checked := make([]float64, 0, shape.Size()), 0
	check := func() error {
		// In max-plus only NaN is invalid.
		at := checked + kernel.FirstInvalid(kernel.MaxPlus, data[checked:])
		if at < len(data) && shape.Rank == value.Vector {
			return inside(fmt.Sprintf("[%d]", at+1), errNaN())
		} else if at < len(data) {
			return inside(fmt.Sprintf("[%d, %d]", at/shape.Cols+1, at%shape.Cols+1), errNaN())
		}
		fresh := len(data) - checked
		checked = len(data)
		return e.ledger.Work(fresh)
	}
	for i, run := range runs {
		if len(run) != len(runs[0]) {
			return value.Value{}, mistake(fault.New("is ragged: row %d has %s, but row 1 has %d",
				i+1, fault.Count(len(run), "entry"), len(runs[0])).
				Try("give every row the same length"))
		}
		for len(run) > 0 {
			n := min(len(run), 1<<12)
			data, run = append(data, run[:n]...), run[n:]
			if len(data)-checked >= 1<<12 {
				if err := check(); err != nil {
					return value.Value{}, err
				}
			}
		}
	}
	return value.Shaping(shape, data), check()
}

func (e *encoder) sequence(x reflect.Value, depth int) (value.Value, error) {
	var all ops.Collector
	context := ops.Context{Meter: e.ledger.Meter}
	for i := range x.Len() {
		item, err := e.encode(x.Index(i), depth+1)
		if err != nil {
			return value.Value{}, inside(fmt.Sprintf("[%d]", i+1), err)
		}
		if err := cmp.Or(e.take(8), all.Append(context, item)); err != nil {
			return value.Value{}, err
		}
	}
	v, err := all.Finish(context)
	if f, ok := err.(*fault.Error); ok && f.Cause == nil { //nolint:errorlint // the collector does not wrap
		return v, mistake(fault.New("is ragged, with %s", f.Message).Try("give every row the same length"))
	}
	return v, err
}

func (e *encoder) record(names []string, fields []reflect.Value, depth int) (value.Value, error) {
	items := make([]value.Value, len(fields))
	for i, field := range fields {
		var err error
		if kind := field.Kind(); (kind == reflect.Pointer || kind == reflect.Interface) && field.IsNil() {
			items[i] = value.Nothing
		} else if items[i], err = e.encode(field, depth+1); err != nil {
			return value.Value{}, inside("."+names[i], err)
		}
	}
	if err := e.take(64 + 2*value.Bytes*float64(len(items))); err != nil {
		return value.Value{}, err
	}
	return value.NewRecord(e.ledger.Meter, names, items...)
}

func (e *encoder) structure(x reflect.Value, depth int) (value.Value, error) {
	var names []string
	var fields []reflect.Value
	for _, f := range Fields(x.Type()) {
		if field, err := x.FieldByIndexErr(f.Index); err == nil {
			names, fields = append(names, f.Name), append(fields, field)
		}
	}
	return e.record(names, fields, depth)
}

func (e *encoder) mapping(x reflect.Value, depth int) (value.Value, error) {
	keys := x.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
	names, fields := make([]string, len(keys)), make([]reflect.Value, len(keys))
	for i, key := range keys {
		names[i], fields[i] = key.String(), x.MapIndex(key)
	}
	return e.record(names, fields, depth)
}
