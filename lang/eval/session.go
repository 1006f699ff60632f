package eval

import (
	"context"

	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/hostvalue"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Session runs one input after another, and keeps the variables and the semifield between them.
// The variable ans holds the last value shown. A Session is for one goroutine at a time.
type Session struct{ state *interp.Session }

// NewSession returns a session with no variables.
func NewSession(options ...Option) (*Session, error) {
	config, err := newConfig(options)
	if err != nil {
		return nil, err
	}
	return &Session{interp.NewSession(config)}, nil
}

// Run compiles and runs an input, whose name stands for the file in errors. After an error the session goes on, with
// whatever was assigned before it. An input that more lines could finish gives [ErrIncomplete] and runs nothing.
func (s *Session) Run(ctx context.Context, name, src string) error {
	s.state.Begin(ctx)
	return public(s.state.Run(name, src))
}

// Set assigns a Go value to a variable. It also overrides the default of any later param of that name.
func (s *Session) Set(name string, x any) error {
	s.state.Begin(context.Background())
	v, err := hostvalue.Encode(s.state.Thread, name, x)
	if err == nil {
		s.state.SetParam(name, v)
	}
	return public(err)
}

// Value returns a variable as it is now.
func (s *Session) Value(name string) (Value, error) {
	v, err := s.state.Lookup(name)
	if err != nil {
		return Value{}, public(err)
	}
	return export(v, limitsOf(s.state.Thread)), nil
}

// Names returns the names of the variables, in order.
func (s *Session) Names() []string { return s.state.Names() }

// Semifield returns the semifield in force.
func (s *Session) Semifield() semifield.Semifield { return s.state.Field }
