package comtrade

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// maxRates is the most sampling rates of a recording, by the standard.
const maxRates = 999

// config is what the configuration file says.
type config struct {
	revision string // the year of the standard
	analog   []analog
	digital  []source.Column
	rates    []rate // nil if the stamps of the samples give the time

	start, trigger time.Time
	coding         string        // ASCII, BINARY, BINARY32 or FLOAT32
	stampUnit      stamp.Instant // what a sample's stamp counts
	samples        int64
}

// analog is a channel whose value is factor × the stored number + offset.
type analog struct {
	source.Column
	factor, offset float64
	greatest       float64 // of the stored numbers
	secondary      bool    // its values are those behind the instrument transformer
}

// rate is a stretch of evenly spaced samples.
type rate struct {
	step stamp.Instant
	end  int64 // the number of its last sample, from 1
}

// configParser reads the lines of a configuration. After a failure it gives zeros.
type configParser struct {
	lines  *source.Lines
	fields []string // of the latest line
	err    error
}

// optional reads a line that older revisions lack.
func (p *configParser) optional() bool {
	p.fields = nil
	if p.err == nil && p.lines.Next() && !isSectionMark(p.lines.Text) {
		p.fields = strings.Split(p.lines.Text, ",")
	}
	p.err = cmp.Or(p.err, p.lines.Err)
	return p.field(0) != ""
}

// next reads a line that has at least some fields.
func (p *configParser) next(what string, fields int) {
	p.optional()
	if p.fields == nil && p.err == nil {
		p.err = fmt.Errorf("%w: the configuration ends before %s", source.ErrCutShort, what)
	} else if len(p.fields) < fields {
		p.fail("should have " + what)
	}
}

func (p *configParser) fail(fault string) {
	if p.err == nil {
		p.err = p.lines.Damaged("of the configuration %s, but is %s", fault, guess.Quote(p.lines.Text))
	}
}

func (p *configParser) field(i int) string {
	if i >= len(p.fields) {
		return ""
	}
	return source.Name([]byte(p.fields[i]))
}

func (p *configParser) number(i int) float64 {
	number, err := strconv.ParseFloat(p.field(i), 64)
	if err != nil || math.IsNaN(number-number) {
		p.fail(fmt.Sprint("should have a number in field ", i+1))
		return 0
	}
	return number
}

// count reads a field such as "4A".
func (p *configParser) count(i int, letters string) int {
	count, err := strconv.ParseUint(strings.TrimRight(p.field(i), letters+" "), 10, 30)
	if err != nil {
		p.fail("should have the numbers of channels")
		return 0
	}
	return int(count)
}

// column names a channel by its identifier. Its circuit and phase tell it from others of that name.
func (p *configParser) column(fallback string, placed bool) source.Column {
	column := source.Column{Channel: signal.Channel{Name: cmp.Or(p.field(1), fallback)}}
	if placed {
		column.Origin = strings.Trim(p.field(3)+"."+p.field(2), ".")
	}
	return column
}

func readConfig(lines *source.Lines) (*config, error) {
	p := &configParser{lines: lines}
	p.next("the station's name", 1)
	c := &config{revision: "1991"}
	if year := p.field(max(len(p.fields)-1, 2)); len(year) == 4 && strings.Trim(year, "0123456789") == "" {
		c.revision = year
	}
	p.next("the numbers of channels", 3)
	analogs, digitals := p.count(1, "Aa"), p.count(2, "Dd")
	if analogs+digitals > source.MaxChannels {
		return nil, source.ErrTooManyChannels
	}
	for i := 0; i < analogs && p.err == nil; i++ {
		p.next("an analog channel", 7)
		a := analog{Column: p.column(fmt.Sprint("A", i+1), true), factor: p.number(5), secondary: strings.EqualFold(p.field(12), "S")}
		if p.field(6) != "" {
			a.offset = p.number(6)
		}
		a.Unit = p.field(4)
		a.greatest, _ = strconv.ParseFloat(p.field(9), 64) // some recorders leave it out
		c.analog = append(c.analog, a)
	}
	for i := 0; i < digitals && p.err == nil; i++ {
		p.next("a digital channel", 2)
		column := p.column(fmt.Sprint("D", i+1), len(p.fields) > 3)
		column.Kind = signal.Flag
		c.digital = append(c.digital, column)
	}
	p.next("the line frequency", 1)
	p.readRates(c)
	p.readTimes(c)
	return c, p.err
}

func (p *configParser) readRates(c *config) {
	p.next("the number of sampling rates", 1)
	count := p.number(0)
	if count < 0 || count > maxRates {
		p.fail(fmt.Sprint("should have at most ", maxRates, " sampling rates"))
	}
	stamped := false
	for i := 0; i < max(int(count), 1) && p.err == nil; i++ {
		p.next("a sampling rate and its last sample", 2)
		step, even := stamp.Rate(p.field(0))
		stamped = stamped || p.number(0) == 0 || count == 0
		c.samples = int64(min(p.number(1), 1<<40))
		if !even && !stamped || c.samples < 0 {
			p.fail("should have a sampling rate and its last sample")
		}
		c.rates = append(c.rates, rate{step, c.samples})
	}
	if stamped {
		c.rates = nil
	}
}

// readTimes reads the lines from the time of the first sample on.
func (p *configParser) readTimes(c *config) {
	p.next("the time of the first sample", 2)
	start, unit := p.fields, 1e-6
	if _, fraction, _ := strings.Cut(p.field(1), "."); len(fraction) > 6 && c.revision >= "2013" {
		unit = 1e-9
	}
	p.next("the time of the trigger", 2)
	trigger := p.fields
	p.next("the type of the data file", 1)
	c.coding = strings.ToUpper(p.field(0))
	if _, known := codings[c.coding]; !known {
		p.fail("should be ASCII, BINARY, BINARY32 or FLOAT32")
	}
	zone := time.UTC
	// Some recorders write the later lines, but not the year of their revision.
	if p.optional() && (c.revision != "1991" || strings.Trim(p.field(0), "0123456789.") == "") {
		unit *= cmp.Or(math.Abs(p.number(0)), 1)
		if p.optional() {
			zone = parseZone(p.field(0))
		}
	}
	c.stampUnit = source.FromFloat(unit)
	if p.err == nil {
		c.start, c.trigger = c.parseTime(start, zone), c.parseTime(trigger, zone)
	}
}

// parseTime gives the zero time for a date that cannot be read, since the samples do not depend on it.
func (c *config) parseTime(fields []string, zone *time.Location) time.Time {
	dates := []string{"2/1/2006", "2/1/06", "1/2/2006"}
	if c.revision == "1991" {
		dates = []string{"1/2/06", "1/2/2006", "2/1/2006"}
	}
	for _, date := range dates {
		if t, err := time.ParseInLocation(date+" 15:4:5", strings.TrimSpace(fields[0])+" "+strings.TrimSpace(fields[1]), zone); err == nil {
			return t
		}
	}
	return time.Time{}
}

// parseZone reads an offset from UTC, such as "-5h30" or "+1".
func parseZone(text string) *time.Location {
	hours, minutes, _ := strings.Cut(strings.ToLower(text), "h")
	offset, err := time.ParseDuration(hours + "h" + cmp.Or(minutes, "0") + "m")
	if err != nil || offset.Abs() > 24*time.Hour {
		return time.UTC
	}
	return time.FixedZone("", int(offset.Seconds()))
}
