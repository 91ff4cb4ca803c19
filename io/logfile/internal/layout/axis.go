package layout

import (
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/stamp"
)

// Axis says how the rows of some channels get their stamps.
type Axis struct {
	// Name is for people.
	Name string
	// Parts add up to the stamp. Without any, rows are counted.
	Parts []Part
	// Step, if not zero, makes the stamp Start + Step × the count.
	Start, Step stamp.Instant
	// Absolute says that stamps are wall-clock times, and Dated that they count
	// from 1970 and not from midnight.
	Absolute, Dated bool
	// Zone is the offset from UTC, in seconds, of stamps that do not give theirs,
	// and of the clock that the log is shown in.
	Zone int32
	// Wrap is the number of seconds after which the clock starts again, or 0.
	Wrap int64
	// Values are the columns of the channels.
	Values []int

	order stamp.Order
	lead  string // for [stamp.Parse]
}

// Part is a column that holds a stamp, or a part of one.
type Part struct {
	Column int
	form   form
	unit   stamp.Unit // of an amount
}

type form uint8

const (
	amount   form = iota // a number of some unit
	serial               // a spreadsheet's number of days
	packed               // a clock time as the number hhmmss
	written              // all that [stamp.Parse] reads
	dateOnly             // the date of what it reads
	meridiem             // AM or PM, for the part before
)

// serialEpoch is the spreadsheet date of 1 January 1970.
const serialEpoch = 25569

func isMeridiem(text string) bool {
	return strings.EqualFold(text, "am") || strings.EqualFold(text, "pm")
}

// StampReader reads the stamps of an axis from rows.
type StampReader struct {
	*Axis
	// Numbers has an entry for each column of the table.
	Numbers []cell.Numbers
	// Dates lists the dates read whose order is not plain from their text.
	Dates []stamp.Date

	date  stamp.Date // the last one, and what it came to
	days  int64
	valid bool
}

// Read gives the stamp of a row, if it has one. The row has a cell for each column.
func (r *StampReader) Read(cells []string) (t stamp.Instant, ok bool) {
	for i := range r.Parts {
		part := &r.Parts[i]
		var next stamp.Instant
		switch text := cells[part.Column]; part.form {
		case amount, serial:
			next, ok = r.amount(part, text)
		case packed:
			if next, ok = r.amount(part, text); ok {
				next, ok = unpack(next)
			}
		case meridiem:
			continue
		default:
			if i+1 < len(r.Parts) && r.Parts[i+1].form == meridiem {
				text += " " + cells[r.Parts[i+1].Column]
			}
			next, ok = r.written(part, text, i == 0)
		}
		if !ok {
			return t, false
		}
		t = t.Add(next)
	}
	if r.Parts[0].form == serial {
		t = roundToMillisecond(t)
	}
	if r.Step != (stamp.Instant{}) {
		t = r.Step.Times(t.Sec)
	}
	return t.Add(r.Start), true
}

func (r *StampReader) amount(part *Part, text string) (stamp.Instant, bool) {
	if digits, ok := r.Numbers[part.Column].Digits(text); ok {
		return part.unit.Of(digits), true
	}
	s, ok := stamp.Parse(text, "") // "999 ms" may be followed by "1 s"
	return s.Clock, ok && s.Elapsed && r.Numbers[part.Column].Suffix != ""
}

// unpack reads the number hhmmss as a clock time.
func unpack(t stamp.Instant) (stamp.Instant, bool) {
	hour, minute, second := t.Sec/10000, t.Sec/100%100, t.Sec%100
	return stamp.Instant{Sec: 3600*hour + 60*minute + second, Atto: t.Atto}, t.Sec >= 0 && hour < 24 && minute < 60 && second < 60
}

// roundToMillisecond drops the noise of a date that was kept as a float of days.
func roundToMillisecond(t stamp.Instant) stamp.Instant {
	const millisecond = 1e15
	t = t.Add(stamp.Instant{Atto: millisecond / 2})
	t.Atto -= t.Atto % millisecond
	return t
}

func (r *StampReader) written(part *Part, text string, first bool) (stamp.Instant, bool) {
	s, ok := stamp.Parse(text, r.lead)
	if !ok || first && s.HasDate() != r.Dated {
		return stamp.Instant{}, false
	}
	t := s.Clock
	if part.form == dateOnly {
		t = stamp.Instant{}
	} else if s.Zoned {
		t.Sec -= int64(s.Zone)
	} else if r.Absolute {
		t.Sec -= int64(r.Zone)
	}
	if !first || !r.Dated {
		return t, true
	}
	if s.Date != r.date {
		r.date = s.Date
		r.days, r.valid = s.Date.Days(r.order)
		if s.Date.Order == "" {
			r.Dates = append(r.Dates, s.Date)
		}
	}
	t.Sec += 86400 * r.days
	return t, r.valid
}
