package hostvalue

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Decode stores v in the settable target. Errors call it name.
func Decode(meter budget.Meter, name string, v value.Value, target reflect.Value) error {
	d := decoder{account{budget.Ledger{Meter: meter}}}
	return located(name, d.decode(v, target, 0))
}

type decoder struct{ account }

func errUnfit(v value.Value, target reflect.Value) error {
	return mistake(fault.New("is %s, which does not fit the Go type %s", v.Phrase(), target.Type()).
		Try("a number fits float64, a vector []float64, a matrix [][]float64, and a record or a solution a struct"))
}

func (d *decoder) decode(v value.Value, target reflect.Value, depth int) error {
	kind := target.Kind()
	text, isText := v.Obj.(value.String)
	truth, isBoolean := v.Obj.(value.Bool)
	switch {
	case depth > 2*value.MaxNesting:
		return errUnfit(v, target)
	case v.IsNothing() && (kind == reflect.Pointer || kind == reflect.Interface):
		target.SetZero()
		return nil
	case kind == reflect.Pointer:
		if target.IsNil() {
			target.Set(reflect.New(target.Type().Elem()))
		}
		return d.decode(v, target.Elem(), depth+1)
	case v.IsExact():
		floats, err := value.Inexact(d.ledger.Meter, v)
		if err != nil {
			return err
		}
		return d.decode(floats, target, depth)
	case kind == reflect.Interface && target.NumMethod() == 0:
		return d.natural(v, target, depth)
	case v.IsNumber():
		return number(v, target)
	case isText && kind == reflect.String:
		target.SetString(string(text))
		return nil
	case isBoolean && kind == reflect.Bool:
		target.SetBool(bool(truth))
		return nil
	case target.Type() == reflect.TypeFor[semifield.Sparse]():
		return d.sparse(v, target)
	case ops.IsPacked(v):
		dense, err := value.Materialize(d.ledger.Meter, v)
		if err != nil {
			return err
		}
		return d.decode(dense, target, depth)
	case kind == reflect.Slice || kind == reflect.Array:
		return d.sequence(v, target, depth)
	case target.Type() == reflect.TypeFor[semifield.Matrix]():
		a, ok := v.Obj.(*value.Array)
		if !ok {
			return errUnfit(v, target)
		}
		err := d.take(8 * float64(len(a.Data)))
		if err == nil {
			target.Set(reflect.ValueOf(semifield.Matrix{Rows: a.Rows, Cols: a.Cols, Data: slices.Clone(a.Data)}))
		}
		return err
	}
	return d.fields(v, target, depth)
}

func (d *decoder) sparse(v value.Value, target reflect.Value) error {
	s, ok := v.Obj.(*value.Sparse)
	if !ok {
		return mistake(fault.New("is %s that is not sparse, "+
			"so it does not fit the Go type %s", v.Phrase(), target.Type()).
			Try("pass a matrix through sparse(A) first"))
	}
	err := d.take(s.Measure(nil))
	if err == nil {
		target.Set(reflect.ValueOf(value.CloneSparse(s.Sparse)))
	}
	return err
}

func number(v value.Value, target reflect.Value) error {
	x := v.Num
	whole := x == math.Floor(x) && math.Abs(x) < 1<<63
	switch {
	case target.CanFloat() && !target.OverflowFloat(x):
		target.SetFloat(x + 0)
	case target.CanInt() && whole && !target.OverflowInt(int64(x)):
		target.SetInt(int64(x))
	case target.CanUint() && whole && x >= 0 && !target.OverflowUint(uint64(x)):
		target.SetUint(uint64(x))
	default:
		return errUnfit(v, target)
	}
	return nil
}

// natural stores v in an empty interface, as the Go type that suits it best.
func (d *decoder) natural(v value.Value, target reflect.Value, depth int) error {
	var typed any
	switch obj := v.Obj.(type) {
	case nil:
		typed = new(float64)
	case value.Bool:
		typed = new(bool)
	case value.String:
		typed = new(string)
	case *value.Array:
		typed = new([]float64)
		if obj.Rank == value.Matrix {
			typed = new([][]float64)
		}
	case value.Packed:
		typed = new([][]float64)
	case value.Sequence:
		typed = new([]any)
	case value.Fielder:
		typed = new(map[string]any)
	default:
		return errUnfit(v, target)
	}
	result := reflect.ValueOf(typed).Elem()
	err := d.decode(v, result, depth)
	target.Set(result)
	return err
}

func (d *decoder) sequence(v value.Value, target reflect.Value, depth int) error {
	n, err := ops.Count(v)
	if err != nil || (target.Kind() == reflect.Array && n != target.Len()) {
		return errUnfit(v, target)
	}
	if err := d.take(float64(n) * float64(target.Type().Elem().Size())); err != nil {
		return err
	}
	if a, ok := v.Obj.(*value.Array); ok && a.Rank == value.Vector && target.Type() == reflect.TypeFor[[]float64]() {
		*target.Addr().Interface().(*[]float64) = append([]float64{}, a.Data...)
		return nil
	}
	if target.Kind() == reflect.Slice {
		target.Set(reflect.MakeSlice(target.Type(), n, n))
	}
	for i := range n {
		item, err := ops.Index(ops.Context{Meter: d.ledger.Meter}, v, value.Int(i+1))
		if err == nil {
			err = d.decode(item, target.Index(i), depth+1)
		}
		if err != nil {
			return inside(fmt.Sprintf("[%d]", i+1), err)
		}
	}
	return nil
}

// fields fills a struct or a map. Only the fields that are asked for are read, since a solution works
// some out on demand.
func (d *decoder) fields(v value.Value, target reflect.Value, depth int) (err error) {
	// In a table's row, this makes a blank cell nothing, which a pointer or an interface can hold.
	if v, err = value.MaterializeRecord(d.ledger.Meter, v); err != nil {
		return err
	}
	source, ok := v.Obj.(value.Fielder)
	isMap := target.Kind() == reflect.Map && target.Type().Key().Kind() == reflect.String
	if !ok || (!isMap && target.Kind() != reflect.Struct) {
		return errUnfit(v, target)
	}
	fill := func(name string, into reflect.Value) (present bool, err error) {
		item, err := source.Field(d.ledger.Meter, name)
		if errors.Is(err, value.ErrAbsent) {
			into.SetZero()
			return false, nil
		}
		if err == nil {
			err = d.decode(item, into, depth+1)
		}
		if err != nil {
			err = inside("."+name, err)
		}
		return true, err
	}
	if isMap {
		target.Set(reflect.MakeMap(target.Type()))
		for _, name := range source.FieldNames() {
			item := reflect.New(target.Type().Elem()).Elem()
			present, err := fill(name, item)
			if err == nil {
				err = d.take(64)
			}
			if err != nil {
				return err
			}
			if present {
				target.SetMapIndex(reflect.ValueOf(name).Convert(target.Type().Key()), item)
			}
		}
		return nil
	}
	for _, f := range Fields(target.Type()) {
		field, err := target.FieldByIndexErr(f.Index)
		if err != nil {
			return mistake(fault.New("cannot be stored through the nil embedded pointer in %s", target.Type()).
				Try("allocate it first, or embed the struct itself"))
		}
		if name, found := fieldFor(source, f.Name); !found {
			field.SetZero()
		} else if _, err := fill(name, field); err != nil {
			return err
		}
	}
	return nil
}

// fieldFor returns the source's field with the name, or else one whose name differs only in case.
func fieldFor(source value.Fielder, name string) (string, bool) {
	if s, ok := source.(interface{ HasField(string) bool }); ok && s.HasField(name) {
		return name, true
	}
	names := source.FieldNames()
	i := slices.Index(names, name)
	if i < 0 {
		i = slices.IndexFunc(names, func(other string) bool { return strings.EqualFold(other, name) })
	}
	if i < 0 {
		return "", false
	}
	return names[i], true
}
