package timing

import (
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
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
	// Values are the columns that it stamps.
	Values []int

	mayBePacked bool // its seconds may yet turn out to be hhmmss
	order       stamp.Order
	lead        string       // for [stamp.Parse]
	format      stamp.Format // if set, it reads the cells of all parts as one text
	// yearless says that the dates have no year, and leap that theirs has 29 February.
	yearless, leap bool
	markers        bool // rows with a negative time are no measurements
}

// Part is a column that holds a stamp, or a part of one.
type Part struct {
	Column int
	form   form
	unit   stamp.Unit // of an amount
	exact  bool       // the format stores it as a number
	factor int64      // makes hhmmss of a packed time
	pad    int        // the digits that its fractions would have with their leading zeros, or 0
}

type form uint8

const (
	amount   form = iota // a number of some unit
	serial               // a spreadsheet's number of days
	packed               // a clock time as the number hhmmss
	written              // all that [stamp.Parse] reads
	dateOnly             // the date of what it reads
	included             // it is read with the part before: AM or PM, or what a format covers
)

// serialEpoch is the spreadsheet date of 1 January 1970.
const serialEpoch = 25569

// Group is what a format has to know of the axis.
func (a *Axis) Group() table.Group {
	group := table.Group{Values: a.Values, NewStamper: func(numbers []cell.Numbers) table.Stamper { return (&stamper{Axis: a, numbers: numbers}).read }}
	for _, part := range a.Parts {
		group.Stamps = append(group.Stamps, part.Column)
	}
	return group
}

// stamper reads the stamps of an axis from rows.
type stamper struct {
	*Axis
	numbers []cell.Numbers // for each column of the table

	date  stamp.Date // the last one, and what it came to
	days  int64
	valid bool
}

func (r *stamper) read(row *table.StampCells) (t stamp.Instant) {
	if len(r.Parts) == 0 {
		return t
	}
	for i := range r.Parts {
		next, ok := stamp.Instant{}, true
		switch part := &r.Parts[i]; part.form {
		case amount, serial:
			next, ok = r.amount(part, row)
		case packed:
			next, ok = r.amount(part, row)
			if ok && next.Sec < 0 {
				ok = false
			} else if ok {
				next, ok = unpack(next.Times(max(1, part.factor)))
			}
		case written, dateOnly:
			next, ok = r.written(i, row)
		case included:
		}
		if !ok {
			return table.Unstamped
		}
		t = t.Add(next)
	}
	if r.markers && t.Sec < 0 {
		return table.Marker
	}
	if r.Parts[0].form == serial { // a float of days is not much finer than a millisecond
		t = t.Round(3)
	}
	if r.Step != (stamp.Instant{}) {
		t = r.Step.Times(t.Sec)
	}
	return t.Add(r.Start)
}

func (r *stamper) amount(part *Part, row *table.StampCells) (stamp.Instant, bool) {
	if part.exact {
		count := row.Exact[part.Column]
		return part.unit.Scale(count), count != table.Unstamped
	}
	text, numbers := padFraction(row.Text[part.Column], part.pad), &r.numbers[part.Column]
	if digits, places, ok := numbers.Fixed(text); ok {
		return part.unit.Scale(stamp.Fixed(digits, places)), true
	}
	if digits, ok := numbers.Digits(text); ok {
		return part.unit.Of(digits), true
	}
	s, ok := stamp.Parse(text, "") // "999 ms" may be followed by "1 s"
	return s.Clock, ok && s.Elapsed && numbers.Suffix != ""
}

// parse reads the cell of a written part, with those that are included in it.
func (r *stamper) parse(index int, row *table.StampCells) (stamp.Stamp, bool) {
	var text string
	for i, part := range r.Parts[index:] {
		own := padFraction(row.Text[part.Column], part.pad)
		if i > 0 && part.form != included {
			break
		} else if part.exact { // a date as the number 20240115
			own = row.Exact[part.Column].Decimal()
		}
		if i > 0 {
			own = text + " " + own
		}
		text = own
	}
	if r.format != "" {
		return r.format.Parse(text)
	}
	return stamp.Parse(text, r.lead)
}

func (r *stamper) written(index int, row *table.StampCells) (stamp.Instant, bool) {
	part, first := &r.Parts[index], index == 0
	s, ok := r.parse(index, row)
	if !ok || s.Short || first && (s.HasDate() != r.Dated || s.Date.Yearless && !r.yearless) {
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
		if s.Date.Order == "" || s.Date.Yearless {
			row.Dates = append(row.Dates, s.Date)
		}
		if s.Date.Yearless && !r.leap {
			s.Date.Fields[2] = 1
		}
		r.days, r.valid = s.Date.Days(r.order)
	}
	t.Sec += 86400 * r.days
	return t, r.valid
}
