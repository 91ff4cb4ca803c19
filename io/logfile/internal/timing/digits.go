package timing

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// This file deals with stamps whose digits do not mean what they seem to: clock times
// written as the number hhmmss, and fractions without their leading zeros.

// unpack reads the number hhmmss as a clock time.
func unpack(t stamp.Instant) (stamp.Instant, bool) {
	hour, minute, second := t.Sec/10000, t.Sec/100%100, t.Sec%100
	return stamp.Instant{Sec: 3600*hour + 60*minute + second, Atto: t.Atto}, t.Sec >= 0 && hour < 24 && minute < 60 && second < 60
}

// packing gathers the signs that numbers are hhmmss: they never have a 60th second, and
// at a full minute they leap as numbers but go on as before as clock times.
type packing struct {
	impossible            bool
	count                 int
	leaps, even           bool          // even says that a leap is just as long as the step before
	number, clock         stamp.Instant // the last stamp, read in both ways
	numberStep, clockStep float64
}

func (k *packing) add(number stamp.Instant) {
	clock, valid := unpack(number)
	numberStep, clockStep := number.Sub(k.number).Seconds(), clock.Sub(k.clock).Seconds()
	k.impossible = k.impossible || !valid
	if k.count > 0 && clockStep > 0 {
		if growth := clockStep / k.clockStep; growth <= 5 && numberStep/k.numberStep > 1.3*max(growth, 1) {
			k.leaps, k.even = true, k.even || growth == 1
		}
		k.numberStep, k.clockStep = numberStep, clockStep
	}
	k.count, k.number, k.clock = k.count+1, number, clock
}

func (k *packing) shows() bool {
	return !k.impossible && k.leaps && (k.count >= 8 || k.even && k.count > 3)
}

// isPacked reports whether numbers such as 103059 are clock times. A fast log may not
// reach a full minute in its first rows, so that all rows have to be watched.
func (p *Plan) isPacked(c *candidate, column int) bool {
	if strings.Contains(strings.ToLower(p.Title(column)+p.Columns[column].Unit), "hhmmss") || slices.Contains(p.evidence.packed, column) {
		return true
	}
	var k packing
	numbers := p.Columns[column].Numbers
	for _, text := range p.Columns[column].Sample {
		if digits, ok := numbers.Digits(text); ok {
			k.add(stamp.Second.Of(digits))
			k.impossible = k.impossible || cell.LeadingDigits(digits) < 5
		}
	}
	c.mayBePacked = !k.impossible && !k.shows()
	return k.shows()
}

// doubtPacked asks about numbers that are taken for hhmmss on little evidence: whole
// numbers of five digits with one leap, which may as well be seconds with a pause.
func (p *Plan) doubtPacked(c *candidate) {
	column := &p.Columns[c.column()]
	if c.Parts[0].form != packed || p.given[guess.TimeUnit] != "" || len(c.stamps) == 0 || strings.Contains(strings.ToLower(column.Title+column.Unit), "hhmmss") ||
		slices.ContainsFunc(column.Sample, func(text string) bool { return len(text) > 5 }) {
		return
	}
	if seconds := p.newCandidate([]int{c.column()}, "s"); seconds.span()-c.span() < 2*40 { // each full minute adds 40
		c.Suggest(fmt.Sprintf("%s is read as clock times, hhmmss, so that its first rows last %.4g s; as plain seconds they last %.4g s: --time-unit says which it has",
			guess.Quote(c.Name), c.span(), seconds.span()), guess.TimeUnit, "hhmmss", "s")
	}
}

// packedBeside reports whether a column has the clock times of another's dates as numbers:
// it starts anew with each day. The factor makes hhmmss of them, and is 100 for hhmm or else 1.
func (p *Plan) packedBeside(column, dates int) (factor int64, packed bool) {
	c, days := &p.Columns[column], &p.Columns[dates]
	if c.Holds != table.Number || naming.TimeRank(c.Name, c.Unit) != naming.Plain || p.statedUnit(column) != "" {
		return 0, false
	}
	var stamps []stamp.Instant
	restarts, latest, numbers := false, int64(0), c.Numbers
	for row, text := range c.Sample {
		if digits, ok := numbers.Digits(text); ok {
			t := stamp.Second.Of(digits)
			restarts = restarts || len(stamps) > 0 && t.Before(stamps[len(stamps)-1]) && days.Cell(row) != days.Cell(row-1)
			stamps, latest = append(stamps, t), max(latest, t.Sec)
		}
	}
	factor = 1
	if latest < 2400 {
		factor = 100
	}
	const noon = 120000
	return factor, restarts && factor*latest >= noon && !slices.ContainsFunc(stamps, func(t stamp.Instant) bool {
		_, valid := unpack(t.Abs().Times(factor))
		return !valid
	})
}

// fractionIn finds the digits after the seconds of a stamp. From is -1 if it has none.
func fractionIn(text string) (from, to int) {
	first := strings.IndexByte(text, ':')
	for at, colons := max(first, 0), 0; at < len(text); at++ {
		switch c := text[at]; {
		case c == '.' || c == ',' || c == ':' && colons == 2:
			return at + 1, at + 1 + cell.LeadingDigits(text[at+1:])
		case c == ':':
			colons++
		case c-'0' > 9:
			return -1, -1
		}
	}
	return -1, -1
}

// padFraction gives a fraction its leading zeros, up to a number of digits.
func padFraction(text string, digits int) string {
	if digits > 0 {
		if from, to := fractionIn(text); from > 0 && to > from && to-from < digits {
			return text[:from] + "000000000"[:digits-(to-from)] + text[from:]
		}
	}
	return text
}

// mendPadding has c read 54.4 as 54.004 where its writer has left out the zeros. No fraction
// then starts with a zero. It shows by time that only so runs on, or by the likes of 54.100
// among shorter ones, which neither a writer that pads nor one that trims would write.
func (p *Plan) mendPadding(c *candidate) {
	index := slices.IndexFunc(c.Parts, func(part Part) bool { return part.form == written })
	part := &c.Parts[max(index, 0)]
	shortest, longest, untrimmed, example := math.MaxInt, 0, false, ""
	for _, text := range p.Columns[part.Column].Sample {
		from, to := fractionIn(text)
		if part.exact || to-from > 1 && text[from] == '0' {
			return
		}
		if to > from && to-from < shortest {
			shortest, example = to-from, text
		}
		longest, untrimmed = max(longest, to-from), untrimmed || to-from > 1 && text[to-1] == '0'
	}
	if shortest >= longest || longest%3 != 0 || longest > 9 || c.lead == "d" {
		return
	}
	falls, rows := c.falls, len(c.stamps)
	part.pad = longest
	p.sampleStamps(c)
	if 5*c.falls < falls && c.rises > 0 || c.steady() && (falls > 0 && c.falls == 0 || len(c.stamps) > rows || untrimmed && index >= 0) {
		c.Warn("the fractions in %s lack their leading zeros, so %s is read as %s", guess.Quote(c.Name), guess.Quote(example), guess.Quote(padFraction(example, longest)))
		return
	}
	part.pad = 0
	p.sampleStamps(c)
}
