package stamp

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"zonescope/io/logfile/internal/cell"
)

// Format says how stamps are written, in the notation of strptime: "%d.%m.%Y %H:%M:%S".
// A space stands for any run of spaces, and %* for any text up to the next character of the format.
type Format string

// Directives lists what a [Format] may have, for messages.
const Directives = "%Y %y %m %b %d %j %H %I %p %M %S %f %z %*"

// fieldWidths has the digits of the directives that are whole numbers.
var fieldWidths = [128]int{'Y': 4, 'y': 2, 'm': 2, 'd': 2, 'j': 3, 'H': 2, 'I': 2, 'M': 2, 'S': 2}

// IsValid reports whether f has directives, and only known ones.
func (f Format) IsValid() bool {
	parts := strings.Split(strings.ReplaceAll(string(f), "%%", ""), "%")
	for _, part := range parts[1:] {
		if part == "" || !strings.Contains("YymbBdjHIpMSfzaA*", part[:1]) {
			return false
		}
	}
	return len(parts) > 1
}

// formatScan is the state of one call of [Format.Parse].
type formatScan struct {
	format, text string // what is left of each
	fields       [128]int32
	has          [128]bool
	Stamp
	afternoon bool
}

// Parse reads a stamp. The format must be valid.
func (f Format) Parse(text string) (Stamp, bool) {
	s := formatScan{format: string(f), text: strings.TrimSpace(text)}
	for s.format != "" {
		if !s.step() {
			return Stamp{}, false
		}
	}
	valid := s.assemble()
	return s.Stamp, valid && s.text == ""
}

func (s *formatScan) step() (ok bool) {
	c := s.format[0]
	switch {
	case c == ' ':
		s.format, s.text = s.format[1:], strings.TrimLeft(s.text, " \t")
		return true
	case c != '%' || s.format[1] == '%':
		s.text, ok = strings.CutPrefix(s.text, s.format[:1])
		s.format = strings.TrimPrefix(s.format, "%")[1:]
		return ok
	case fieldWidths[s.format[1]] > 0:
		return s.numbers()
	}
	directive, letters := s.format[1], 0
	s.format = s.format[2:]
	for letters < len(s.text) && isLetter(s.text[letters]) {
		letters++
	}
	word, length := s.text[:letters], letters
	switch directive {
	case 'f':
		length = cell.LeadingDigits(s.text)
		s.Clock = placeDigits(s.text[:length], 0)
	case 'b', 'B':
		s.fields['m'], s.has['m'] = month(word), true
	case 'p':
		s.afternoon, s.OfDay = strings.EqualFold(word, "pm"), true
		if !IsMeridiem(word) {
			return false
		}
	case 'z':
		length += len(s.text[letters:]) - len(strings.TrimLeft(s.text[letters:], "+-:0123456789"))
		zoned, valid := Parse("0:00:00"+s.text[:length], "")
		s.Zone, s.Zoned = zoned.Zone, true
		if !valid {
			return false
		}
	case '*':
		length = len(s.text)
		if s.format != "" {
			length = max(0, strings.IndexByte(s.text, s.format[0]))
		}
		s.text = s.text[length:]
		return true
	}
	s.text = s.text[length:]
	return length > 0
}

// numbers reads the whole numbers that the format starts with. Several with nothing between
// them, as in %H%M, share one run of digits, which may have lost its leading zeros.
func (s *formatScan) numbers() bool {
	count, width := 0, 0
	for rest := s.format; len(rest) > 1 && rest[0] == '%' && fieldWidths[rest[1]] > 0; rest = rest[2:] {
		count, width = count+1, width+fieldWidths[rest[1]]
	}
	run := s.format[:2*count]
	s.format = s.format[2*count:]
	length := cell.LeadingDigits(s.text)
	if count > 1 || strings.HasPrefix(s.format, "%f") {
		length = min(length, width)
	}
	value, err := strconv.ParseInt(s.text[:length], 10, 64)
	if err != nil || count == 1 && length > 6 {
		return false
	}
	s.text = s.text[length:]
	for i := len(run) - 1; i > 1; i -= 2 {
		scale := powersOfTen[fieldWidths[run[i]]]
		s.fields[run[i]], s.has[run[i]], value = int32(value%scale), true, value/scale
	}
	s.fields[run[1]], s.has[run[1]] = int32(value), true
	// Seconds take their fraction with them, unless the format has its own place for that.
	if run[len(run)-1] == 'S' && len(s.text) > 1 && (s.text[0] == '.' || s.text[0] == ',') && !strings.HasPrefix(s.format, s.text[:1]) {
		length = 1 + cell.LeadingDigits(s.text[1:])
		s.Clock, s.text = placeDigits(s.text[1:length], 0), s.text[length:]
	}
	return true
}

// assemble makes the stamp of the fields, and reports whether they are within their ranges.
func (s *formatScan) assemble() bool {
	f, has := &s.fields, &s.has
	hour, days := cmp.Or(f['H'], f['I']), int32(0)
	if s.OfDay {
		hour = hourOfDay(hour, s.afternoon)
	}
	hasHour, hasYear := has['H'] || has['I'], has['Y'] || has['y']
	valid := (f['M'] < 60 || !hasHour) && (f['S'] <= 60 || !has['M']) && f['y'] < 100 && (!has['Y'] || f['Y'] >= 1900 && f['Y'] < 2200)
	switch date := (Date{Fields: [3]int32{f['m'], f['d'], f['Y'] + f['y']}, Order: MDY, Yearless: !hasYear}); {
	case has['m']:
		if !has['d'] {
			date.Fields[1] = 1
		}
		s.Date, valid = date, valid && f['m'] > 0
		if has['j'] && hasYear {
			valid = valid && time.Date(int(date.Fields[2]), time.Month(f['m']), int(date.Fields[1]), 0, 0, 0, 0, time.UTC).YearDay() == int(f['j'])
		}
	case has['j']:
		date.Fields[0], date.Fields[1] = 1, 1
		s.Date, days, valid = date, f['j']-1, valid && f['j'] >= 1 && f['j'] <= 366
	default:
		days, s.Elapsed, valid = f['d'], has['d'] || !hasHour || hour > 24, valid && !hasYear
	}
	s.Clock.Sec, s.HasClock = 86400*int64(days)+3600*int64(hour)+60*int64(f['M'])+int64(f['S']), true
	return valid && (hour <= 24 || !s.HasDate())
}
