package machine

import (
	"context"
	"errors"
)

// The limits keep a machine under about 300 MB. The benchmark patterns on a
// 100 Hz log hold some thousands of states.
const (
	maxStates = 1_000_000
	maxBounds = 20_000_000
)

// Tests make this small.
var maxWitnesses = 2_000_000

// Work is counted in comparisons of two states; an operation on a zone is worth
// several. Checks lie a fraction of a millisecond apart.
const (
	zoneWork      = 25
	checkInterval = 50_000
)

var (
	// ErrTooComplex reports that a pattern outgrew the matcher's memory limit.
	ErrTooComplex = errors.New("the pattern is too complex for this log")
	// ErrBudget reports that the work exceeded [Config.Budget].
	ErrBudget = errors.New("the work exceeded its budget")
)

// meter counts work, which unlike a timer makes every answer repeatable.
type meter struct{ work, checked int }

func (m *meter) due() bool { return m.work-m.checked >= checkInterval }

func (m *meter) check(ctx context.Context) error {
	m.checked = m.work
	return ctx.Err()
}
