// Package progress shows how far a slow job has come, on one line that is redrawn.
package progress

import (
	"fmt"
	"time"

	"github.com/tropic-lang/tropic/internal/base/budget"
)

// A job shows nothing for its first second, and then a few lines a second.
const (
	patience = time.Second
	interval = 250 * time.Millisecond
)

// Env is the run that does a job.
type Env interface {
	budget.Meter
	// Warn reports something doubtful that is not an error.
	Warn(message string)
	// ShowProgress replaces the line of progress, if the run has one. "" takes it away.
	ShowProgress(line string)
}

// Job is an [Env] that redraws the line as work is charged to it. Like any meter, it belongs to one goroutine.
type Job struct {
	Env
	label       string
	done, total int
	due         time.Time
	isShown     bool
}

// Start begins a job with a label such as "reading a.shp". The caller defers [Job.Hide].
func Start(env Env, label string) *Job {
	return &Job{Env: env, label: label, due: time.Now().Add(patience)}
}

// Reach notes how much of the job is done. Until it is called, the line gives no percentage.
func (j *Job) Reach(done, total int) { j.done, j.total = done, total }

// Work implements [budget.Meter].
func (j *Job) Work(ops int) error {
	if now := time.Now(); !now.Before(j.due) {
		j.due, j.isShown = now.Add(interval), true
		j.ShowProgress(j.line())
	}
	return j.Env.Work(ops)
}

func (j *Job) line() string {
	if j.total <= 0 {
		return j.label
	}
	return fmt.Sprintf("%s: %d%%", j.label, int(100*min(float64(j.done)/float64(j.total), 1)))
}

// Warn takes the line away first, so that the warning starts a line of its own.
func (j *Job) Warn(message string) {
	j.Hide()
	j.Env.Warn(message)
}

// Hide takes the line away.
func (j *Job) Hide() {
	if j.isShown {
		j.isShown = false
		j.ShowProgress("")
	}
}
