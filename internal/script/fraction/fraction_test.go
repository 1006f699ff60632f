package fraction

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

func calculator() *Calculator {
	return NewCalculator(budget.Unlimited(context.Background()), semifield.MaxPlus)
}

func randomInt(random *rand.Rand, bits int) *big.Int {
	digits := make([]byte, bits/8+1)
	for i := range digits {
		digits[i] = byte(random.Uint32())
	}
	x := new(big.Int).SetBytes(digits)
	return x.Rsh(x, uint(8*len(digits)-bits))
}

func number(r *big.Rat) Number { return ofParts(r.Num(), r.Denom()) }

func TestArithmeticAgreesWithBigRat(t *testing.T) {
	random, c := rand.New(rand.NewPCG(1, 2)), calculator()
	draw := func() *big.Rat {
		lengths := []int{0, 1, 3, 30, 31, 32, 53, 54, 61, 62, 63, 64, 200, 1200}
		part := func() *big.Int { return randomInt(random, lengths[random.IntN(len(lengths))]) }
		r := new(big.Rat).SetFrac(part(), new(big.Int).Add(part(), big.NewInt(1)))
		if random.IntN(2) == 0 {
			r.Neg(r)
		}
		return r
	}
	for range 4000 {
		p, q := draw(), draw()
		x, y := number(p), number(q)
		check := func(name string, got Number, want *big.Rat) {
			if !c.Equal(got, number(want)) {
				t.Fatalf("%s of %v and %v is %v, not %v", name, p, q, got, want)
			}
		}
		check("the sum", c.Add(x, y), new(big.Rat).Add(p, q))
		check("the difference", c.Sub(x, y), new(big.Rat).Sub(p, q))
		check("the first less itself", c.Sub(x, x), new(big.Rat))
		check("the product", c.Mul(x, y), new(big.Rat).Mul(p, q))
		check("the first's cube", c.Pow(x, Int(3)), new(big.Rat).Mul(p, new(big.Rat).Mul(p, p)))
		check("the first's floor", c.Floor(x), new(big.Rat).SetInt(new(big.Int).Div(p.Num(), p.Denom())))
		if q.Sign() != 0 {
			check("the quotient", c.Div(x, y), new(big.Rat).Quo(p, q))
		}
		if nearest, _ := p.Float64(); x.Float() != nearest || c.Compare(x, y) != p.Cmp(q) {
			t.Fatalf("%v has the float %v, and compares with %v as %d", p, x.Float(), q, c.Compare(x, y))
		}
	}
}

func TestLongIntegersInPieces(t *testing.T) {
	random, c := rand.New(rand.NewPCG(3, 4)), calculator()
	x, y := randomInt(random, 1_300_000), randomInt(random, 600_000)
	x.Neg(x)
	if c.product(x, y).Cmp(new(big.Int).Mul(x, y)) != 0 {
		t.Error("the product is wrong")
	}
	quotient, remainder := c.divide(x, y)
	if q, r := new(big.Int).DivMod(x, y, new(big.Int)); quotient.Cmp(q) != 0 || remainder.Cmp(r) != 0 {
		t.Error("the quotient or the remainder is wrong")
	}
	if z := new(big.Int).Exp(big.NewInt(10), big.NewInt(170_000), nil); c.decimal(z) != z.String() ||
		c.decimal(y) != y.String() {
		t.Error("the digits are wrong")
	}
	common := randomInt(random, 20_000)
	x, y = x.Mul(common, randomInt(random, 90_000)), y.Mul(common, randomInt(random, 70_000))
	if c.gcd(x, y).Cmp(new(big.Int).GCD(nil, nil, x, y)) != 0 {
		t.Error("the greatest common divisor is wrong")
	}
}

func TestLongOperationsStopWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	random := rand.New(rand.NewPCG(5, 6))
	x, y := randomInt(random, 1<<24), randomInt(random, 1<<23)
	for name, operation := range map[string]func(*Calculator){
		"product": func(c *Calculator) { c.product(x, y) },
		"divide":  func(c *Calculator) { c.divide(x, y) },
		"gcd":     func(c *Calculator) { c.gcd(x, y) },
		"decimal": func(c *Calculator) { c.decimal(x) },
	} {
		c := NewCalculator(budget.Unlimited(ctx), semifield.MaxPlus)
		operation(c)
		if !errors.Is(c.err, context.Canceled) {
			t.Errorf("%s ends with %v", name, c.err)
		}
	}
}

func TestSimplest(t *testing.T) {
	random, c := rand.New(rand.NewPCG(7, 8)), calculator()
	for range 2000 {
		want := reduced(random.Int64N(2e6)-1e6, 1+random.Int64N(1e6))
		if got := Simplest(math.Nextafter(want.Float(), 0)); got != want {
			t.Fatalf("the float beside %v gives %v", want, got)
		}
		x := math.Ldexp(random.Float64(), random.IntN(1200)-1070)
		if miss := c.Sub(Simplest(x), Of(x)).Abs(); c.Compare(c.Mul(miss, Of(1e15)), Of(x)) > 0 {
			t.Fatalf("%v gives %v", x, Simplest(x))
		}
	}
}

func TestUnroundIsRightOrDeclines(t *testing.T) {
	random, c := rand.New(rand.NewPCG(9, 10)), calculator()
	for range 20000 {
		longest, bits := 1+random.Int64N(1000), random.IntN(58)
		want := reduced(random.Int64N(2<<bits)-1<<bits, 1+random.Int64N(longest))
		got := c.unround(want.Float(), float64(longest))
		if got != want && (!got.IsUndefined() || bits < 36) {
			t.Fatalf("%v, with denominators up to %d, is read as %v", want, longest, got)
		}
	}
}
