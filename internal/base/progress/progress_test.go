package progress

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

type screen struct {
	budget.Meter
	lines []string
}

func (s *screen) Warn(message string)      { s.lines = append(s.lines, "warning: "+message) }
func (s *screen) ShowProgress(line string) { s.lines = append(s.lines, line) }

func TestOnlyASlowJobShows(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := &screen{Meter: budget.Unlimited(t.Context())}
		job := Start(s, "reading a")
		for done := range 16 {
			if err := job.Work(1); err != nil {
				t.Fatal(err)
			}
			time.Sleep(100 * time.Millisecond)
			if done > 10 {
				job.Reach(done, 16)
			}
		}
		job.Warn("odd")
		job.Hide()
		if want := []string{"reading a", "reading a: 75%", "", "warning: odd"}; !slices.Equal(s.lines, want) {
			t.Errorf("got %q, want %q", s.lines, want)
		}
	})
}
