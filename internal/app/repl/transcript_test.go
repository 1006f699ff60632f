package repl

import (
	"testing"

	"github.com/tropic-lang/tropic/lang/eval"
)

func TestSavedParamsStayExact(t *testing.T) {
	for src, want := range map[string]string{
		"3^50//1":       "717897987691852588770249//1",
		"[-1//3, 2]":    "[-1//3, 2//1]",
		"[1//3 0; ε 2]": "[[1//3, 0//1], [-inf//1, 2//1]]",
	} {
		session, err := eval.NewSession()
		if err == nil {
			err = session.Run(t.Context(), "test", "p = "+src+"; assert(p == "+want+")")
		}
		if err != nil {
			t.Fatal(err)
		}
		if p, err := session.Value("p"); err != nil || literal(p) != want {
			t.Errorf("%s is saved as %s, not %s (%v)", src, literal(p), want, err)
		}
	}
}
