package builtin

import (
	"math"

	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func angleFuncs() Group {
	each := func(name string, f func(float64) float64, help, example string) *Func {
		return &Func{Name: name, Params: []string{"x"}, Run: eachEntry, Scalar: f, Help: help, Example: example}
	}
	return Group{"Angles", []*Func{
		each("sin", math.Sin, "The sine of each entry, which is in radians.", "sin(pi / 6)"),
		each("cos", math.Cos, "The cosine of each entry, which is in radians.", "cos(60 * pi / 180)"),
		each("tan", math.Tan, "The tangent of each entry, which is in radians.", "tan(pi / 4)"),
		each("asin", math.Asin, "The angle from -pi/2 to pi/2 whose sine is each entry.", "asin(1)"),
		each("acos", math.Acos, "The angle from 0 to pi whose cosine is each entry.", "acos(-1)"),
		{
			Name: "atan", Params: []string{"y", "x?"}, Run: atan,
			Help: "The angle whose tangent is each entry of y. " +
				"With x, the angle of the point [x, y], from -pi to pi.",
			Example: "atan(1)\natan(1, -1)",
		},
	}}
}

func atan(c *Call) (value.Value, error) {
	if !c.Has(1) {
		return c.mapEntries(math.Atan)
	}
	for i := range c.Args {
		if _, err := c.Dense(i); err != nil {
			return value.Value{}, err
		}
	}
	return ops.Angle(c.ops(), c.Args[0], c.Args[1])
}
