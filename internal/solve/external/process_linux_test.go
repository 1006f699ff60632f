package external

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// standIn puts a shell script on the PATH under a program's name. The script finds a folder for notes in $NOTES.
// The test fails if a run leaves a temporary file.
func standIn(t *testing.T, name, script string) (p model.Program, notes string) {
	t.Helper()
	notes, temporary := t.TempDir(), t.TempDir()
	if err := os.WriteFile(filepath.Join(notes, name), []byte("#!/bin/sh\n"+script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", notes+string(filepath.ListSeparator)+os.Getenv("PATH"))
	t.Setenv("NOTES", notes)
	t.Setenv("TMPDIR", temporary)
	t.Cleanup(func() {
		if left, err := os.ReadDir(temporary); err != nil || len(left) > 0 {
			t.Errorf("%v is left: %v", left, err)
		}
	})
	p, err := Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return p, notes
}

func small(seconds, gap float64) *model.Model {
	terms := []*expr.Expr{expr.Var(0)}
	return &model.Model{Dim: 1, Domains: []model.Domain{model.Binary}, Terms: terms, Seconds: seconds, Gap: gap}
}

func note(notes, name string) string {
	text, _ := os.ReadFile(filepath.Join(notes, name)) // one that is not written yet is empty
	return strings.TrimSpace(string(text))
}

func TestSecondsAndGapArePassedOn(t *testing.T) {
	for name, wanted := range map[string][]string{
		"highs": {"--time_limit 12.5", "mip_rel_gap = 0.25"},
		"cbc":   {"-seconds 12.5", "-ratioGap 0.25"},
	} {
		t.Run(name, func(t *testing.T) {
			p, notes := standIn(t, name, `{ echo "$@"; cat options.txt; } > "$NOTES/given"; echo out of memory; exit 3`)
			_, err := p.Run(budget.Unlimited(t.Context()), small(12.5, 0.25))
			if err == nil || !strings.Contains(err.Error(), `exit status 3; its last words were "out of memory"`) {
				t.Errorf("got %v", err)
			}
			for _, want := range wanted {
				if given := note(notes, "given"); !strings.Contains(given, want) {
					t.Errorf("no %s in %s", want, given)
				}
			}
		})
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > 20*time.Second {
			t.Fatalf("it never came true that %s", what)
		}
	}
}

func TestAStoppedRunEndsTheProgramAndItsChildren(t *testing.T) {
	p, notes := standIn(t, "cbc", `sleep 60 & echo $! > "$NOTES/child"; wait`)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended := make(chan error)
	go func() {
		_, err := p.Run(budget.Unlimited(ctx), small(0, 0))
		ended <- err
	}()
	eventually(t, "the program started", func() bool { return note(notes, "child") != "" })
	cancel()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	eventually(t, "the child ended", func() bool {
		state := note("/proc/"+note(notes, "child"), "stat")
		return state == "" || strings.Contains(state, ") Z ")
	})
}

func TestAProgramThatIgnoresItsTimeIsStopped(t *testing.T) {
	p, _ := standIn(t, "highs", "exec sleep 60")
	claim, err := p.Run(budget.Unlimited(t.Context()), small(0.01, 0))
	if err != nil || claim.Status != model.Unknown {
		t.Errorf("got %+v, %v", claim, err)
	}
}

func TestInfeasibleAfterTheTimeIsUpProvesNothing(t *testing.T) {
	p, _ := standIn(t, "cbc", `sleep 0.05; echo "Infeasible - objective value 0" > solution.txt`)
	for seconds, want := range map[float64]model.Status{0.01: model.Unknown, 0: model.Infeasible} {
		if claim, err := p.Run(budget.Unlimited(t.Context()), small(seconds, 0)); err != nil || claim.Status != want {
			t.Errorf("with %g seconds, got %+v, %v", seconds, claim, err)
		}
	}
}

func TestAMissingProgramSaysHowToInstallIt(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Find("cbc")
	if e, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(e.Hint, "apt install coinor-cbc") {
		t.Errorf("got %v", err)
	}
}
