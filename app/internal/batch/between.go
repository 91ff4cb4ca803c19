package batch

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"zonescope/engine/signal"
)

// Between is two times as a user types them after --from and --to: seconds on a
// log's axis, a time with a unit, or a date and time. An empty one is the log's own end.
type Between struct{ From, To string }

// Span is the two times on a log's axis. They must leave some of the log, and may reach beyond it.
func (b Between) Span(log *signal.Log) (signal.Span, error) {
	span, err := b.bounds(log.Header)
	if err != nil {
		return span, err
	}
	if b.From == "" {
		span.From = log.Span.From
	}
	if b.To == "" {
		span.To = log.Span.To
	}
	if span.From >= log.Span.To || span.To <= log.Span.From {
		return span, Outside(log, span)
	}
	return span, nil
}

func (b Between) check(log *signal.Log) error {
	_, err := b.Span(log)
	return err
}

// bounds is [Between.Span] for a log whose ends are not known yet.
func (b Between) bounds(header signal.Header) (span signal.Span, err error) {
	span = signal.Span{From: -signal.MaxTime, To: signal.MaxTime}
	if b.From != "" {
		if span.From, err = ParseMoment(header, b.From); err != nil {
			return span, fmt.Errorf("--from: %w", err)
		}
	}
	if b.To != "" {
		if span.To, err = ParseMoment(header, b.To); err != nil {
			return span, fmt.Errorf("--to: %w", err)
		}
	}
	if span.From >= span.To {
		return span, fmt.Errorf("--from (%s s) must come before --to (%s s)", header.Tick.Format(span.From), header.Tick.Format(span.To))
	}
	return span, nil
}

// Outside is the error for a span that does not lie within a log.
func Outside(log *signal.Log, span signal.Span) error {
	format := log.Tick.Format
	return fmt.Errorf("%s s to %s s is not within the log, which runs from %s s to %s s: change --from or --to",
		format(span.From), format(span.To), format(log.Span.From), format(log.Span.To))
}

func clip(span, to signal.Span) signal.Span {
	return signal.Span{From: max(span.From, to.From), To: min(span.To, to.To)}
}

// ParseMoment reads a time on the log's axis, or one on its wall clock.
func ParseMoment(header signal.Header, text string) (signal.Time, error) {
	wall, isWall := parseWallClock(strings.TrimSpace(text), header.Origin)
	switch {
	case !isWall && !header.Origin.IsZero() && strings.ContainsAny(text, ":/"):
		return 0, fmt.Errorf("%q is not a date and time: write it as 2024-03-01 14:30:05", text)
	case !isWall:
		return header.Tick.Parse(text)
	case header.Origin.IsZero():
		return 0, errors.New("this log has no dates or times of day: give seconds")
	}
	// A difference too large for a Duration saturates, and Parse then refuses it.
	at, err := header.Tick.Parse(fmt.Sprintf("%d ns", wall.Sub(header.Origin)))
	if err != nil {
		return 0, fmt.Errorf("%s is far outside the log, which starts at %s", text, header.Origin.Format(time.DateTime))
	}
	return at, nil
}

// parseWallClock reads an ISO date and time, which is in origin's zone unless it
// names one. A time of day alone is the first such moment from origin on.
func parseWallClock(text string, origin time.Time) (time.Time, bool) {
	text = strings.Replace(text, "T", " ", 1)
	for _, clock := range []string{"15:04:05", "15:04"} { // Parse allows a fraction after seconds
		for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC"} {
			location := origin.Location()
			if zone == " UTC" {
				location = time.UTC
			}
			if wall, err := time.ParseInLocation(time.DateOnly+" "+clock+zone, text, location); err == nil {
				return wall, true
			}
		}
		if wall, err := time.ParseInLocation(time.DateOnly+" "+clock, origin.Format(time.DateOnly)+" "+text, origin.Location()); err == nil {
			if wall.Before(origin.Truncate(time.Minute)) {
				wall = wall.AddDate(0, 0, 1)
			}
			return wall, true
		}
	}
	wall, err := time.ParseInLocation(time.DateOnly, text, origin.Location())
	return wall, err == nil
}
