package hostvalue

import "github.com/tropic-lang/tropic/internal/base/fault"

func mistake(err *fault.Error) error { return pathError{"", err} }

// pathError is a mistake in the part of a value that path leads to.
type pathError struct {
	path  string
	fault *fault.Error
}

func (p pathError) Error() string { return p.path + " " + p.fault.Message }

// inside prefixes the path of a pathError. Other errors, such as the limits', pass unchanged.
func inside(step string, err error) error {
	if p, ok := err.(pathError); ok { //nolint:errorlint // a pathError is never wrapped
		if len(p.path) < 100 {
			p.path = step + p.path
		}
		return p
	}
	return err
}

func located(name string, err error) error {
	if p, ok := err.(pathError); ok { //nolint:errorlint // a pathError is never wrapped
		return &fault.Error{Message: name + p.Error(), Hint: p.fault.Hint, Cause: p.fault.Cause}
	}
	return err
}
