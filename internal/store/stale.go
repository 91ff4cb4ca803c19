package store

import (
	"errors"
	"strings"

	"zonescope/engine/signal"
)

// ErrStale says what [ParseStale] takes.
var ErrStale = errors.New("a positive time, such as 50ms, or never")

// ParseStale reads how long a value holds without a new sample, as [signal.Header.Stale] has it. An empty text gives 0.
func ParseStale(text string, tick signal.Tick) (signal.Time, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return 0, nil
	}
	finest, err := signal.Femtosecond.Parse(text)
	if finest <= 0 && !strings.EqualFold(text, "never") && (!errors.Is(err, signal.ErrTimeRange) || text[0] == '-') {
		return 0, ErrStale
	}
	if stale, err := tick.Parse(text); err == nil {
		return max(stale, 1), nil
	}
	return NeverStale, nil // or longer than any log
}
