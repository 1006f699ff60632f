package value

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/source"
)

// JSON writes v on one line at full precision, with the infinities as "inf" and "-inf".
func JSON(meter budget.Meter, v Value) (string, error) {
	e := encoder{formatter{TextBuilder: TextBuilder{Meter: meter}}}
	e.value(v)
	return e.Finish()
}

// ExactNumber writes x with the fewest digits that read back as x, and the infinities as a script does.
func ExactNumber(x float64) string {
	switch size := math.Abs(x); {
	case x == 0 || math.IsInf(x, 0):
		return FormatNumber(x)
	case size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

type encoder struct{ formatter }

func (e *encoder) number(x float64) {
	if math.IsInf(x, 0) {
		e.Write(`"`, FormatNumber(x), `"`)
	} else {
		e.Write(ExactNumber(x))
	}
}

func (e *encoder) numbers(v []float64) {
	e.separated("[", ",", "]", len(v), func(i int) { e.number(v[i]) })
}

func (e *encoder) text(s string) {
	e.WriteQuoted(s, func(part string) string {
		var quoted strings.Builder
		encoder := json.NewEncoder(&quoted)
		encoder.SetEscapeHTML(false)
		_ = encoder.Encode(part) // neither a string nor a strings.Builder can make it fail
		// JSON itself lets some control characters stand, which a terminal would obey.
		return source.Visible(strings.ReplaceAll(strings.TrimSuffix(quoted.String(), "\n"), "\x7f", `\u007f`))
	})
}

func (e *encoder) value(v Value) {
	switch obj := v.Obj.(type) {
	case nil:
		e.number(v.Num)
	case Bool:
		e.Write(strconv.FormatBool(bool(obj)))
	case String:
		e.text(string(obj))
	case nothing:
		e.Write("null")
	case *Array:
		if obj.Rank == Vector {
			e.numbers(obj.Data)
		} else {
			e.separated("[", ",", "]", obj.Rows, func(i int) { e.numbers(obj.AsMatrix().Row(i)) })
		}
	case *List:
		e.separated("[", ",", "]", len(obj.Items), func(i int) { e.value(obj.Items[i]) })
	case *Record:
		e.separated("{", ",", "}", len(obj.Items), func(i int) {
			e.text(obj.names[i])
			e.Write(":")
			e.value(obj.Items[i])
		})
	case Exporter:
		if plain, err := obj.Export(e.Meter); e.Check(err) {
			e.value(plain)
		}
	case fmt.Stringer:
		e.text(obj.String())
	default:
		e.text("<" + obj.Type() + ">")
	}
}
