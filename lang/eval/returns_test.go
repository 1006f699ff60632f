package eval_test

import (
	"slices"
	"testing"
)

func TestEveryPlaceOfAReturn(t *testing.T) {
	result := mustRun(t, `
		function f(n)
		  if n == "text"
		    return 1
		  elseif n < 0
		    return n
		  else
		    using minplus
		    if 2 * n == 2
		      return 2 ⊕ 9
		    end
		    n = n + 1
		  end
		  for i in 1:4
		    if i == n
		      return 10 * i
		    end
		  end
		  return n ⊕ 0
		end
		function g(n)
		  if n > 0
		    return n
		  end
		end
		v = [f("text"), f(-3), f(1), f(2), f(6), g(5)]
		kind = type(g(0))`, nil)
	if got, want := get[[]float64](t, result, "v"), []float64{1, -3, 2, 30, 7, 5}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if kind := get[string](t, result, "kind"); kind != "nothing" {
		t.Errorf("a function that ends without a return gives a %s", kind)
	}
}
