package timing

import (
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// startsAtZero is the seconds up to which a clock is taken to count from the start of the log.
const startsAtZero = 120

// isCompactDate reports whether a number is the likes of 20240115103000.
func (p *Plan) isCompactDate(column int, text, unit string) bool {
	s, ok := stamp.Parse(text, "")
	_, valid := s.Date.Days("")
	return ok && unit == "" && s.HasDate() && valid && s.Date.Fields[0] < 2100 && (s.HasClock || naming.SaysDate(p.Columns[column].Name))
}

// readWritten sets c up for a column of dates or clock times, of which text is the first.
func (p *Plan) readWritten(c *candidate, column int, text, unit string) {
	s, _ := stamp.Parse(text, unit)
	title := p.Title(column) + " " + p.Columns[column].Unit
	c.lead = unit
	if s.Fields != 0 && unit == "" {
		c.lead, c.question = p.leadUnit(c, column, s.Fields, strings.ToLower(title))
		s, _ = stamp.Parse(text, c.lead)
	}
	c.Dated, c.yearless = c.Dated || s.HasDate(), c.yearless || s.Date.Yearless
	if s.Zoned {
		c.Zone = s.Zone
	} else if zone, ok := zoneIn(title); ok {
		c.Zone = zone
	}
	pastADay := slices.ContainsFunc(p.Columns[column].Sample, func(text string) bool {
		other, _ := stamp.Parse(text, c.lead)
		return other.Clock.Sec > 86400
	})
	saysElapsed := s.Elapsed || s.Minutes || pastADay || c.rank == naming.Total || c.rank == naming.Partial || p.given[guess.Time] == "duration"
	// A clock that starts near 0 and goes up counts from the start of the log.
	later, _ := stamp.Parse(p.Columns[column].Cell(min(1, p.Sampled-1)), c.lead)
	c.Absolute = c.Dated || s.OfDay || !saysElapsed && (s.Clock.Sec > max(startsAtZero, 2*later.Clock.Sub(s.Clock).Sec) || later.HasClock && later.Clock.Before(s.Clock))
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
func (p *Plan) leadUnit(c *candidate, column, fields int, title string) (string, error) {
	text := p.Columns[column].Example
	some := func(test func(string) bool) bool {
		return slices.ContainsFunc(p.Columns[column].Sample, func(t string) bool { return table.ShapeOf(t) == table.Time && test(t) })
	}
	switch {
	case fields == 4 && (strings.Contains(title, "d:h") || strings.IndexByte(text, ':') == 1):
		return "d", nil
	case fields == 4 && some(func(t string) bool { return t[len(t)-2] > '5' }):
		return "h", nil
	case fields == 4:
		return "d", guess.Ask(guess.Quote(text)+" may start with days, or end in hundredths of a second", guess.TimeUnit, "d", "h")
	case c.Dated || strings.Contains(title, "h:m") || p.passesMidnight(column):
		return "h", nil
	case strings.Contains(title, "m:s") || strings.Contains(title, "min:s") || some(func(t string) bool { return strings.ContainsAny(t, ".,") }):
		return "min", nil
	case some(func(t string) bool { s, _ := stamp.Parse(t, "h"); return s.Clock.Sec > 86400 }) && !strings.Contains(title, "h"):
		return "min", nil
	}
	return "h", guess.Ask(guess.Quote(text)+" may be hours and minutes, or minutes and seconds", guess.TimeUnit, "h", "min")
}

func (p *Plan) passesMidnight(column int) bool {
	for i, text := range p.Columns[column].Sample {
		if strings.HasPrefix(text, "23:") && strings.HasPrefix(p.Columns[column].Cell(i+1), "0") {
			return true
		}
	}
	return false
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
