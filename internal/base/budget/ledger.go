package budget

// Ledger adds up a job's working memory and small steps, so that the meter sees the total and is asked seldom.
// A Ledger with only its Meter set is ready to use.
type Ledger struct {
	Meter
	held, reserved float64
	unpaid         int
}

// NewLedger returns a ledger that holds nothing.
func NewLedger(meter Meter) *Ledger { return &Ledger{Meter: meter} }

// Take fails unless so many more bytes fit.
func (l *Ledger) Take(bytes int) error {
	if l.held += float64(bytes); l.held <= l.reserved {
		return l.Spend(bytes / 16)
	}
	l.reserved = l.held + l.held/16 + 256
	return l.Reserve(l.reserved)
}

// Release gives back bytes that were taken.
func (l *Ledger) Release(bytes int) { l.held -= float64(bytes) }

// Held returns the bytes taken and not released.
func (l *Ledger) Held() float64 { return l.held }

// Spend accounts for a little work.
func (l *Ledger) Spend(ops int) error {
	if l.unpaid += ops; l.unpaid < 1<<12 {
		return nil
	}
	return l.Settle()
}

// Settle passes all the work so far on to the meter.
func (l *Ledger) Settle() error {
	ops := l.unpaid
	l.unpaid = 0
	return l.Work(ops)
}

// Grow returns s with room for n more elements of the given size.
func Grow[T any](l *Ledger, s []T, n, size int) ([]T, error) {
	if len(s)+n <= cap(s) {
		return s, nil
	}
	capacity := max(len(s)+n, 2*cap(s))
	if err := l.Take(capacity * size); err != nil {
		return s, err
	}
	l.Release(cap(s) * size)
	return append(make([]T, 0, capacity), s...), nil
}
