package hostvalue

import "github.com/tropic-lang/tropic/internal/base/fault"

func mistake(err *fault.Error) error { return problem{"", err} }

// problem is a mistake in the part of a value that path leads to.
type problem struct {
	path  string
	fault *fault.Error
}

func (p problem) Error() string { return p.path + " " + p.fault.Message }

// inside prefixes the path of a problem. Other errors, such as the limits', pass unchanged.
func inside(step string, err error) error {
	if p, ok := err.(problem); ok { //nolint:errorlint // a problem is never wrapped
		if len(p.path) < 100 {
			p.path = step + p.path
		}
		return p
	}
	return err
}

func located(name string, err error) error {
	if p, ok := err.(problem); ok { //nolint:errorlint // a problem is never wrapped
		return &fault.Error{Message: name + p.Error(), Hint: p.fault.Hint, Cause: p.fault.Cause}
	}
	return err
}
