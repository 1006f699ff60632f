package interp

import (
	"context"

	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// LastShown is the variable in which a session keeps the last value shown.
const LastShown = "ans"

// Session runs one input after another on the same variables.
type Session struct {
	// Field is the semifield in force at the top level.
	Field   semifield.Semifield
	Thread  *Thread
	globals resolve.Globals
	// included holds the text of each file that an include has run.
	included map[string]string
}

// NewSession returns a session with no variables.
func NewSession(config *Config) *Session {
	s := &Session{
		Thread:  newThread(context.Background(), config),
		globals: resolve.Globals{}, included: map[string]string{},
	}
	s.Thread.library, s.Thread.session = config.Library(), s
	s.Set(LastShown, value.Unset)
	return s
}

// Begin starts an input: the step count and the context are its own.
func (s *Session) Begin(ctx context.Context) { s.Thread.start(ctx) }

// Run compiles and runs an input. What it assigned before an error stays assigned.
func (s *Session) Run(name, src string) error {
	options := resolve.Options{Library: s.Thread.library, Globals: s.globals, Interactive: true}
	program, err := compile(s.Thread.ctx, name, src, s.Thread.config, options, s.Field)
	s.makeRoom()
	if err != nil {
		return err
	}
	return program.runOn(s.Thread)
}

func (s *Session) makeRoom() {
	for t := s.Thread; len(t.globals) < len(s.globals); {
		t.globals, t.inputs = append(t.globals, value.Unset), append(t.inputs, value.Unset)
	}
}

// Set assigns a variable, and returns its slot.
func (s *Session) Set(name string, v value.Value) int {
	slot := s.globals.Add(name).Slot
	s.makeRoom()
	s.Thread.globals[slot] = v
	return slot
}

// SetParam assigns a variable, and makes the value override the default of any later param of that name.
func (s *Session) SetParam(name string, v value.Value) {
	slot := s.Set(name, v)
	s.Thread.inputs[slot] = v
}

// Lookup returns a variable.
func (s *Session) Lookup(name string) (value.Value, error) {
	return lookup(s.globals, s.Thread.globals, name)
}

// Names returns the variables that have values, in order.
func (s *Session) Names() []string { return defined(s.globals, s.Thread.globals) }
