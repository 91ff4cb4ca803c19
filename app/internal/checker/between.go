package checker

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"time"

	"zonescope/engine/signal"
)

// Between is two times as a user types them after --from and --to: seconds on a log's
// axis, a time with a unit, a date and time, a time of day, or an epoch time. An empty
// one is the log's own end.
type Between struct{ From, To string }

// Span is the two times on the axis of a whole log. They must leave some of the log, and
// may reach beyond it. The warning, if any, is about a time that could mean two moments.
func (b Between) Span(log *signal.Log) (span signal.Span, warning string, err error) {
	bounds, warning, err := b.bounds(log, true)
	if err != nil {
		return span, "", err
	}
	return b.closed(log, bounds), warning, b.overlaps(log, bounds)
}

// closed is bounds with the log's own ends where the user gave none.
func (b Between) closed(log *signal.Log, bounds signal.Span) signal.Span {
	if b.From == "" {
		bounds.From = log.Span.From
	}
	if b.To == "" {
		bounds.To = log.Span.To
	}
	return bounds
}

// overlaps fails if bounds leave nothing of the log.
func (b Between) overlaps(log *signal.Log, bounds signal.Span) error {
	if span := b.closed(log, bounds); span.From >= log.Span.To || span.To <= log.Span.From {
		return Outside(log, span)
	}
	return nil
}

// Outside is the error for a span that does not lie within a log.
func Outside(log *signal.Log, span signal.Span) error {
	format := log.Tick.Format
	return fmt.Errorf("%s s to %s s is not within the log, which runs from %s s to %s s: change --from or --to",
		format(span.From), format(span.To), format(log.Span.From), format(log.Span.To))
}

// bounds reads the two times, for a log that may not have ended yet. An end that was
// not given is as far away as can be.
func (b Between) bounds(log *signal.Log, ended bool) (span signal.Span, warning string, err error) {
	span = signal.Span{From: -signal.MaxTime, To: signal.MaxTime}
	rest := log.Span // where the times are expected
	if !ended {
		rest.To = signal.MaxTime
	}
	if b.From != "" {
		span.From, warning, err = parseStart(log.Header, b.From, rest)
		if err != nil {
			return span, "", fmt.Errorf("--from: %w", err)
		}
		rest.From = span.From
	}
	if b.To != "" {
		span.To, err = ParseMoment(log.Header, b.To, rest)
		if err != nil {
			return span, "", fmt.Errorf("--to: %w", err)
		}
	}
	if span.From >= span.To {
		return span, "", fmt.Errorf("--from (%s s) must come before --to (%s s)", log.Tick.Format(span.From), log.Tick.Format(span.To))
	}
	return span, warning, nil
}

// parseStart is [ParseMoment] for where to start. In a log of a day or more, every time
// of day occurs, so 10:00 for a start at 10:30 would skip the first day. There, a time
// of day means the one that is nearest to the log's start.
func parseStart(header signal.Header, text string, log signal.Span) (at signal.Time, warning string, err error) {
	at, err = ParseMoment(header, text, log)
	if _, isTimeOfDay := parseTimeOfDay(text, header.Origin); err != nil || !isTimeOfDay || header.Tick.Duration(log.Length()) < 24*time.Hour {
		return at, "", err
	}
	at, err = ParseMoment(header, text, signal.Span{From: log.From, To: log.From})
	if start := wallClock(header, log.From); at < log.From && wallClock(header, at).Before(start.Truncate(time.Minute)) {
		warning = fmt.Sprintf("--from %s is before the log's start at %s, so nothing is left out; for the next day, add its date", text, start.Format(time.TimeOnly))
	}
	return at, warning, err
}

// ParseMoment reads a time on a log's axis, or one on its wall clock. Where the text can
// mean several moments, it takes the first of those that are nearest to a span.
func ParseMoment(header signal.Header, text string, near signal.Span) (signal.Time, error) {
	text = strings.TrimSpace(text)
	var candidates []signal.Time
	add := func(seconds string) error {
		at, err := header.Tick.Parse(seconds)
		if err == nil {
			candidates = append(candidates, at)
		}
		return err
	}
	var failure error // why there may be no candidate
	switch walls := parseWallClock(text, wallClock(header, near.From)); {
	case walls != nil && header.Origin.IsZero():
		failure = errors.New("this log has no dates or times of day: give seconds")
	case walls != nil:
		for _, wall := range walls {
			// A difference too large for a Duration saturates, and Parse then refuses it.
			if add(fmt.Sprintf("%d ns", wall.Sub(header.Origin))) != nil {
				failure = fmt.Errorf("%s is far outside the log, which starts at %s", text, header.Origin.Format(time.DateTime))
			}
		}
	case !header.Origin.IsZero() && strings.ContainsAny(text, ":/"):
		failure = fmt.Errorf("%q is not a date and time: write it as 2024-03-01 14:30:05", text)
	default:
		failure = add(text)
		for _, seconds := range sinceEpoch(text, header.Origin) {
			_ = add(seconds) // in the wrong unit, it is out of range
		}
	}
	if len(candidates) == 0 {
		return 0, failure
	}
	distance := func(at signal.Time) signal.Time { return max(near.From-at, at-near.To, 0) }
	return slices.MinFunc(candidates, func(a, b signal.Time) int { return cmp.Compare(distance(a), distance(b)) }), nil
}

func wallClock(header signal.Header, at signal.Time) time.Time {
	return header.Origin.Add(header.Tick.Duration(at))
}

// parseWallClock reads an ISO date and time, which is in the zone of today unless it
// names one. For a time of day alone it gives that of today and that of the next day.
func parseWallClock(text string, today time.Time) []time.Time {
	if wall, ok := parseTimeOfDay(text, today); ok {
		return []time.Time{wall, wall.AddDate(0, 0, 1)}
	}
	if wall, ok := parseDate(text, today.Location()); ok {
		return []time.Time{wall}
	}
	return nil
}

func parseTimeOfDay(text string, day time.Time) (time.Time, bool) {
	return parseDate(day.Format(time.DateOnly)+" "+strings.TrimSpace(text), day.Location())
}

func parseDate(text string, location *time.Location) (time.Time, bool) {
	text, inUTC := strings.CutSuffix(text, " UTC")
	text = strings.Replace(text, "T", " ", 1)
	if inUTC {
		location = time.UTC
	}
	for _, clock := range []string{" 15:04:05", " 15:04"} { // Parse allows a fraction after seconds
		for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700"} {
			if wall, err := time.ParseInLocation(time.DateOnly+clock+zone, text, location); err == nil {
				return wall, true
			}
		}
	}
	wall, err := time.ParseInLocation(time.DateOnly, text, location)
	return wall, err == nil
}

// epochSyntax is a number that may count from 1970. Its unit is ignored, as its size tells that.
var epochSyntax = regexp.MustCompile(`^(\d{1,20}(?:\.\d{0,20})?(?:[eE]\+?\d{1,2})?)\s*(?:s|ms|us|µs|μs|ns)?$`)

// earliestEpoch is in 1973. A smaller number of seconds is always a time on the log's own axis.
const earliestEpoch = 100_000_000

// sinceEpoch takes text for seconds, milliseconds, microseconds and nanoseconds since
// 1970, and gives each as the seconds since origin.
func sinceEpoch(text string, origin time.Time) (seconds []string) {
	parts := epochSyntax.FindStringSubmatch(text)
	if parts == nil || origin.Unix() < earliestEpoch {
		return nil
	}
	count, _ := new(big.Rat).SetString(parts[1]) // the syntax is that of a number
	start := new(big.Rat).Add(big.NewRat(origin.Unix(), 1), big.NewRat(int64(origin.Nanosecond()), 1e9))
	for _, perSecond := range []int64{1, 1e3, 1e6, 1e9} {
		if at := new(big.Rat).Quo(count, big.NewRat(perSecond, 1)); at.Cmp(big.NewRat(earliestEpoch, 1)) >= 0 {
			seconds = append(seconds, at.Sub(at, start).FloatString(15))
		}
	}
	return seconds
}
