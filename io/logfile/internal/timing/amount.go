package timing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// readAmount sets c up for a column of numbers, of which text is the first.
func (p *Plan) readAmount(c *candidate, column int, text, symbol string) (form, stamp.Unit) {
	numbers := p.Columns[column].Numbers
	value, _ := numbers.Float(text)
	if symbol == "" {
		symbol, c.question = p.statedUnit(column), p.checkUnitIsPlain(column)
	}
	if symbol == "hhmmss" || symbol == "" && p.isPacked(c, column) {
		c.unit, c.Absolute, c.Wrap = "hhmmss", true, 86400
		return packed, stamp.Second
	}
	if symbol == "" && mayBeSerial(value) {
		symbol = p.serialUnit(c, column)
	}
	if symbol == "excel" {
		c.unit, c.Absolute, c.Dated, c.Start = symbol, true, true, stamp.Instant{Sec: -86400 * serialEpoch}
		days, _ := stamp.UnitOf("d")
		return serial, days
	}
	if year1995, year2100 := 6.29e17, 6.62e17; symbol == "" && value > year1995 && value < year2100 { // as nanoseconds they would lie in 1990
		const year1 = -62135596800
		c.unit, c.Absolute, c.Dated, c.Start, c.question = ".NET ticks", true, true, stamp.Instant{Sec: year1}, nil
		ticks, _ := stamp.UnitOf("100ns")
		return amount, ticks
	}
	for _, epoch := range []string{"s", "ms", "us", "ns"} {
		unit, _ := stamp.UnitOf(epoch)
		const from1979, to2106 = 3e8, 4.3e9
		if seconds := value * unit.Of("1").Seconds(); (symbol == "" || symbol == epoch) && seconds > from1979 && seconds < to2106 && p.given[guess.Time] != "duration" {
			c.unit, c.Absolute, c.Dated = epoch+" since 1970", true, true
			const from2060, from1904To1970 = 2.84e9, 2_082_844_800
			if epoch == "s" && seconds > from2060 {
				c.unit, c.Start = "s since 1904", stamp.Instant{Sec: -from1904To1970}
				c.Warn("%s would lie after 2060 as seconds since 1970, so it is counted from 1904, as LabVIEW does; no length of time depends on that", guess.Quote(p.Title(column)))
			}
			return amount, unit
		}
	}
	c.unit, c.assumed = symbol, symbol == ""
	if c.assumed {
		c.unit = "s"
	}
	unit, _ := stamp.UnitOf(c.unit)
	return amount, unit
}

// statedUnit is the unit of time that a column's unit, its name or a note gives.
func (p *Plan) statedUnit(column int) string {
	c := &p.Columns[column]
	return cmp.Or(naming.TimeUnitIn(c.Unit), naming.TimeUnitIn(c.Name), naming.TimeUnitIn(c.TimeUnit))
}

// partUnit is the unit of a number that is added to a stamp.
func (p *Plan) partUnit(c *candidate, column int) stamp.Unit {
	symbol := cmp.Or(p.statedUnit(column), p.unitBySize(column))
	if c.Parts[0].form == serial {
		symbol = cmp.Or(p.statedUnit(column), "d")
	}
	unit, _ := stamp.UnitOf(symbol)
	return unit
}

// checkUnitIsPlain asks about a time in units such as "ticks" or "10 ms".
func (p *Plan) checkUnitIsPlain(column int) error {
	written := p.Columns[column].Unit
	scaled := strings.TrimLeft(written, "x×* ")
	if scaled != "1" && strings.IndexAny(scaled, "0123456789") == 0 ||
		slices.Contains(strings.Fields("ticks tick cycles counts samples frames m y yr years weeks months"), strings.ToLower(written)) {
		return &guess.Question{
			Reason: fmt.Sprintf("the time is in %s, whose length is not known", guess.Quote(written)),
			Advice: "use --time-unit, or --time-column with the --rate at which it counts", Setting: guess.TimeUnit,
		}
	}
	return nil
}

// mayBeSerial reports whether a number, as a spreadsheet's date, lies between 1954 and 2119.
func mayBeSerial(value float64) bool { return value > 20_000 && value < 80_000 }

// serialUnit is "excel" if numbers near 45000 are dates. They are if the name says
// so, or if their steps are whole seconds only when read as days.
func (p *Plan) serialUnit(c *candidate, column int) string {
	if naming.SaysDate(p.Columns[column].Name) {
		return "excel"
	}
	numbers := p.Columns[column].Numbers
	var previous float64
	steps, wholeAsDays, tiny := 0, 0, 0
	for _, text := range p.Columns[column].Sample {
		value, ok := numbers.Float(text)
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
		c.question = guess.Ask(guess.Quote(p.Columns[column].Example)+" may be seconds, or a spreadsheet's date", guess.TimeUnit, "s", "excel")
	}
	return ""
}
