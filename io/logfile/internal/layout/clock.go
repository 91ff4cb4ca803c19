package layout

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// clock is a column that may be the time, with its stamps in the sample.
type clock struct {
	Axis
	rank naming.Rank
	unit string // as a decision
	// assumed says that nothing in the file gives the unit.
	assumed bool
	// question stands in the way of using this clock.
	question error

	stamps       []stamp.Instant
	rows         []int // of the stamps, in the body
	dates        []stamp.Date
	rises, falls int
}

func (c *clock) column() int { return c.Parts[0].Column }

// steady tells whether the clock moves, and only in one direction.
func (c *clock) steady() bool { return (c.rises == 0) != (c.falls == 0) }

// counts tells whether the stamps go 0, 1, 2 or the like.
func (c *clock) counts() bool {
	for i, t := range c.stamps {
		if t.Atto != 0 || t.Sec != c.stamps[0].Sec+int64(i) {
			return false
		}
	}
	return !c.Absolute
}

func (c *clock) span() float64 {
	if len(c.stamps) == 0 {
		return 0
	}
	return c.stamps[len(c.stamps)-1].Sub(c.stamps[0]).Abs().Seconds()
}

// newClock reads columns as one time. Unit overrules what the file says.
func (d *detector) newClock(columns []int, unit string) *clock {
	first := d.Columns[columns[0]]
	c := &clock{rank: naming.TimeRank(first.Name, first.Unit)}
	var titles []string
	for i, column := range columns {
		part := Part{Column: column, form: written}
		switch text := d.firstValue(column); {
		case isMeridiem(d.body[0].cell(column)):
			part.form = meridiem
		case d.profiles[column].isTimes() || d.isCompactDate(column, text, unit):
			d.readWritten(c, column, text, unit)
		case i == 0:
			part.form, part.unit = d.readAmount(c, column, text, unit)
		default:
			part.form, part.unit = amount, d.partUnit(c, column)
		}
		if i > 0 && part.form == written && c.Parts[0].form == written {
			c.Parts[0].form = dateOnly
		}
		c.Parts, titles = append(c.Parts, part), append(titles, d.Title(column))
	}
	c.Name = strings.Join(titles, "+")
	if c.order = stamp.Order(d.given[guess.DateOrder]); c.order == "" {
		d.sampleStamps(c)
		orders, _ := stamp.Orders(d.evidence.datesOr(c.Name, c.dates))
		if c.order = orders[0]; len(c.dates) == 0 {
			return c
		}
	}
	d.sampleStamps(c)
	return c
}

func (d *detector) firstValue(column int) string {
	want := number
	if d.profiles[column].isTimes() {
		want = moment
	}
	if i := slices.IndexFunc(d.body, func(r row) bool { return r.shape(column) == want }); i >= 0 {
		return d.body[i].cells[column]
	}
	return ""
}

// isCompactDate tells whether a number is the likes of 20240115103000.
func (d *detector) isCompactDate(column int, text, unit string) bool {
	s, ok := stamp.Parse(text, "")
	_, valid := s.Date.Days("")
	return ok && unit == "" && s.HasDate() && valid && s.Date.Fields[0] < 2100 && (s.HasClock || naming.SaysDate(d.Columns[column].Name))
}

func (d *detector) sampleStamps(c *clock) {
	if d.scratch.cells == nil {
		d.scratch.numbers, d.scratch.cells = make([]cell.Numbers, len(d.Columns)), make([]string, len(d.Columns))
	}
	reader, cells := StampReader{Axis: &c.Axis, Numbers: d.scratch.numbers}, d.scratch.cells
	for _, part := range c.Parts {
		reader.Numbers[part.Column] = d.Columns[part.Column].Numbers
	}
	c.stamps, c.rows, c.rises, c.falls = make([]stamp.Instant, 0, len(d.body)), make([]int, 0, len(d.body)), 0, 0
	for at, r := range d.body {
		for _, part := range c.Parts {
			cells[part.Column] = r.cell(part.Column)
		}
		t, ok := reader.Read(cells)
		if !ok {
			continue
		}
		switch n := len(c.stamps); {
		case n == 0 || t == c.stamps[n-1] || c.Wrap != 0 && t.Sub(c.stamps[n-1]).Abs().Sec >= c.Wrap*23/24:
		case c.stamps[n-1].Before(t):
			c.rises++
		default:
			c.falls++
		}
		c.stamps, c.rows = append(c.stamps, t), append(c.rows, at)
	}
	c.dates = reader.Dates
}

// readWritten sets c up for a column of dates or clock times, of which text is the first.
func (d *detector) readWritten(c *clock, column int, text, unit string) {
	s, _ := stamp.Parse(text, unit)
	title := d.Title(column) + " " + d.Columns[column].Unit
	if c.lead = unit; s.Fields != 0 && unit == "" {
		c.lead, c.question = d.leadUnit(c, column, s.Fields, strings.ToLower(title))
		s, _ = stamp.Parse(text, c.lead)
	}
	if c.Dated = c.Dated || s.HasDate(); s.Zoned {
		c.Zone = s.Zone
	} else if zone, ok := zoneIn(title); ok {
		c.Zone = zone
	}
	pastADay := slices.ContainsFunc(d.body, func(r row) bool {
		other, _ := stamp.Parse(r.cell(column), c.lead)
		return other.Clock.Sec > 86400
	})
	saysElapsed := s.Elapsed || s.Minutes || pastADay || c.rank == naming.Total || c.rank == naming.Partial || d.given[guess.Time] == "duration"
	// A clock that starts near 0 and goes up counts from the start of the log.
	later, _ := stamp.Parse(d.body[min(1, len(d.body)-1)].cell(column), c.lead)
	c.Absolute = c.Dated || s.OfDay || !saysElapsed && (s.Clock.Sec > max(120, 2*later.Clock.Sub(s.Clock).Sec) || later.HasClock && later.Clock.Before(s.Clock))
	switch {
	case c.Dated:
		c.unit, c.Wrap = "date", 0
	case c.Absolute:
		c.unit, c.Wrap = "time of day", 86400
	case s.Minutes:
		c.unit, c.Wrap = "mm:ss", 3600
	case s.Elapsed || pastADay:
		c.unit = "h:mm:ss"
	default:
		c.unit, c.Wrap = "h:mm:ss", 86400
	}
}

// leadUnit settles whether 10:30 starts with hours or minutes, and 01:02:03:04 with days or hours.
func (d *detector) leadUnit(c *clock, column, fields int, title string) (string, error) {
	text := d.firstValue(column)
	some := func(test func(string) bool) bool {
		return slices.ContainsFunc(d.body, func(r row) bool { return r.shape(column) == moment && test(r.cells[column]) })
	}
	switch {
	case fields == 4 && (strings.Contains(title, "d:h") || strings.IndexByte(text, ':') == 1):
		return "d", nil
	case fields == 4 && some(func(t string) bool { return t[len(t)-2] > '5' }):
		return "h", nil
	case fields == 4:
		return "d", guess.Ask(guess.Quote(text)+" may start with days, or end in hundredths of a second", guess.TimeUnit, "d", "h")
	case c.Dated || strings.Contains(title, "h:m"):
		return "h", nil
	case strings.Contains(title, "m:s") || strings.Contains(title, "min:s") || some(func(t string) bool { return strings.ContainsAny(t, ".,") }):
		return "min", nil
	case some(func(t string) bool { s, _ := stamp.Parse(t, "h"); return s.Clock.Sec > 86400 }) && !strings.Contains(title, "h"):
		return "min", nil
	}
	return "h", guess.Ask(guess.Quote(text)+" may be hours and minutes, or minutes and seconds", guess.TimeUnit, "h", "min")
}

// zoneIn finds the likes of GMT-08:00 in a title.
func zoneIn(title string) (int32, bool) {
	for _, name := range []string{"GMT", "UTC"} {
		if _, after, found := strings.Cut(title, name); found {
			after = strings.TrimSpace(after)
			offset := after[:len(after)-len(strings.TrimLeft(after, "+-:0123456789"))]
			s, ok := stamp.Parse("0:00:00"+offset, "")
			return s.Zone, ok && s.Zoned
		}
	}
	return 0, false
}

// statedUnit is the unit of time that a column's unit, its name or a note gives.
func (d *detector) statedUnit(column int) string {
	_, noted := d.anyNoteFor(aboutTimeUnit, column)
	for _, text := range []string{d.Columns[column].Unit, d.Columns[column].Name, cell.Clean(noted)} {
		if unit := naming.TimeUnitIn(text); unit != "" {
			return unit
		}
	}
	return ""
}

// partUnit is the unit of a number that is added to a stamp.
func (d *detector) partUnit(c *clock, column int) stamp.Unit {
	symbol := d.statedUnit(column)
	if symbol == "" && c.Parts[0].form == serial {
		symbol = "d"
	}
	unit, _ := stamp.UnitOf(symbol)
	return unit
}

// readAmount sets c up for a column of numbers, of which text is the first.
func (d *detector) readAmount(c *clock, column int, text, symbol string) (form, stamp.Unit) {
	numbers := d.Columns[column].Numbers
	value, _ := numbers.Float(text)
	if symbol == "" {
		symbol, c.question = d.statedUnit(column), d.checkUnitIsPlain(column)
	}
	if symbol == "hhmmss" || symbol == "" && d.isPacked(column) {
		c.unit, c.Absolute, c.Wrap = "hhmmss", true, 86400
		return packed, stamp.Second
	}
	if symbol == "" && value > 20_000 && value < 80_000 {
		symbol = d.serialUnit(c, column)
	}
	if symbol == "excel" {
		c.unit, c.Absolute, c.Dated, c.Start = symbol, true, true, stamp.Instant{Sec: -86400 * serialEpoch}
		days, _ := stamp.UnitOf("d")
		return serial, days
	}
	for _, epoch := range []string{"s", "ms", "us", "ns"} {
		unit, _ := stamp.UnitOf(epoch)
		const from1979, to2106 = 3e8, 4.3e9
		if seconds := value * unit.Of("1").Seconds(); (symbol == "" || symbol == epoch) && seconds > from1979 && seconds < to2106 && d.given[guess.Time] != "duration" {
			c.unit, c.Absolute, c.Dated = epoch+" since 1970", true, true
			return amount, unit
		}
	}
	if c.unit, c.assumed = symbol, symbol == ""; c.assumed {
		c.unit = "s"
	}
	unit, _ := stamp.UnitOf(c.unit)
	return amount, unit
}

// serialUnit is "excel" if numbers near 45000 are dates. They are if the name says
// so, or if their steps are whole seconds only when read as days.
func (d *detector) serialUnit(c *clock, column int) string {
	if naming.SaysDate(d.Columns[column].Name) {
		return "excel"
	}
	numbers := d.Columns[column].Numbers
	var previous float64
	steps, wholeAsDays, tiny := 0, 0, 0
	for _, r := range d.body {
		value, ok := numbers.Float(r.cell(column))
		if step := math.Abs(value - previous); ok && previous != 0 && step > 0 && math.Abs(step*1e4-math.Round(step*1e4)) > 1e-3 {
			steps++
			if tenths := step * 864000; tenths > 0.5 && math.Abs(tenths-math.Round(tenths)) < 0.02 {
				wholeAsDays++
			} else if step < 1e-3 {
				tiny++
			}
		}
		previous = value
	}
	switch {
	case steps > 1 && wholeAsDays == steps:
		return "excel"
	case steps > 0 && 2*(tiny+wholeAsDays) > steps:
		c.question = guess.Ask(guess.Quote(d.firstValue(column))+" may be seconds, or a spreadsheet's date", guess.TimeUnit, "s", "excel")
	}
	return ""
}

// checkUnitIsPlain asks about a time in units such as "ticks" or "10 ms".
func (d *detector) checkUnitIsPlain(column int) error {
	written := d.Columns[column].Unit
	scaled := strings.TrimLeft(written, "x×* ")
	if scaled != "1" && strings.IndexAny(scaled, "0123456789") == 0 ||
		slices.Contains(strings.Fields("ticks tick cycles counts samples frames m y yr years weeks months"), strings.ToLower(written)) {
		return &guess.Question{
			Reason: fmt.Sprintf("the time is in %s, whose length is not known", guess.Quote(written)),
			Cure:   "use --time-unit, or --time-column with the --rate at which it counts", Setting: guess.TimeUnit,
		}
	}
	return nil
}

// isPacked tells whether numbers such as 103059 are clock times. They are if the name
// says so, or if they never have a 60th second and step evenly only when read so.
func (d *detector) isPacked(column int) bool {
	if strings.Contains(strings.ToLower(d.Title(column)+d.Columns[column].Unit), "hhmmss") {
		return true
	}
	numbers := d.Columns[column].Numbers
	var last, lastPlain, step stamp.Instant
	crossed := false
	for i, r := range d.body {
		digits, ok := numbers.Digits(r.cell(column))
		if !ok || countDigits(digits) < 5 {
			return false
		}
		plain := stamp.Second.Of(digits)
		t, ok := unpack(plain)
		if i == 1 {
			step = t.Sub(last)
		}
		if !ok || i > 1 && t.Sub(last) != step || step.Sec >= 60 {
			return false
		}
		crossed = crossed || i > 0 && t.Sub(last) != plain.Sub(lastPlain)
		last, lastPlain = t, plain
	}
	return crossed && len(d.body) > 3
}

func countDigits(text string) int { return len(text) - len(strings.TrimLeft(text, "0123456789")) }
