package stamp

import (
	"strings"

	"zonescope/io/logfile/internal/naming"
)

// Stamp is a date, a clock time, both, or a length of time written with units.
type Stamp struct {
	Date     Date
	Clock    Instant // since midnight, or since the start
	HasClock bool
	// Zone is the offset from UTC in seconds.
	Zone  int32
	Zoned bool
	// OfDay means that the text must be a time of day, as it has AM, PM or a zone.
	// Elapsed means that it must be a duration, as it has days, units or a sign.
	OfDay, Elapsed bool
	// Fields is 2 or 4 for an ambiguous clock with so many fields, and otherwise 0. 10:30 may
	// start with hours or minutes, and 01:02:03:04 with days or hours.
	Fields int
	// Short marks a fraction such as that of 10:20:54:4, which may be thousandths without their zeros.
	Short bool
	// Minutes says that the clock was read as minutes and seconds.
	Minutes bool
}

// HasDate reports whether s has a date.
func (s *Stamp) HasDate() bool { return s.Date.Fields != [3]int32{} }

// Parse reads a stamp that is not a plain number. For an ambiguous clock (see [Stamp.Fields]),
// lead gives the unit of the first field: "d", "h" or "min", or "" for the more likely one.
func Parse(text, lead string) (s Stamp, ok bool) {
	if len(text) > 2 && text[0] == '\'' && text[len(text)-1] == '\'' {
		text = text[1 : len(text)-1]
	}
	var t tokens
	if !t.scan(text) {
		return s, false
	}
	if t.date(&s) {
		ok = t.done() || t.clockAfterDate(&s)
	} else {
		s, t = Stamp{}, tokens{} // the attempt at a date may have cut tokens up
		ok = t.scan(text) && t.bareClock(&s, lead) && (t.done() || !s.Elapsed && !s.Minutes && t.date(&s))
	}
	return s, ok && t.done()
}

func (t *tokens) date(s *Stamp) bool {
	if first := t.peek(0); !first.number && isWeekday(first.text) {
		t.next++
	}
	a, b, c := t.peek(0), t.peek(1), t.peek(2)
	switch {
	case a.digits(1, 2) && b.after("-/.") && b.digits(1, 2) && c.after(" ") && t.peek(3).after(":"):
		s.Date = Date{Fields: [3]int32{a.value, b.value}, Dotted: b.before == '.', Yearless: true}
		t.next += 2
		return true
	case a.digits(1, 4) && b.after("-/._") && c.number && c.before == b.before && b.digits(1, 2) && c.digits(1, 4):
		s.Date = Date{Fields: [3]int32{a.value, b.value, c.value}, Dotted: b.before == '.'}
		t.next += 3
		if len(a.text) == 4 {
			s.Date.Order = YMD
			return len(c.text) <= 2
		}
		return len(a.text) <= 2 && len(c.text)%2 == 0
	case a.digits(8, 8) || a.digits(14, 14) || a.digits(17, 17):
		s.Date = Date{Fields: [3]int32{a.part(0, 4), a.part(4, 6), a.part(6, 8)}, Order: YMD}
		a.text = a.text[8:] // any digits left are the clock
		if a.text == "" {
			t.next++
		}
		return s.Date.Fields[0] >= 1900
	case a.digits(4, 4) && (b.text == "年" || b.text == "년") && c.digits(1, 2) && t.peek(4).digits(1, 2):
		s.Date = Date{Fields: [3]int32{a.value, c.value, t.peek(4).value}, Order: YMD}
		t.next += 5
		t.skip("日", "일")
		return true
	}
	return t.namedDate(s)
}

// namedDate reads 5 Jan 2024, Jan 5th, 2024, 2024-Jan-05 and Jan 5 10:00:00 2024.
func (t *tokens) namedDate(s *Stamp) bool {
	day, name := t.take(), t.take()
	if !day.number {
		day, name = name, day
	}
	if name.number || !day.digits(1, 4) || month(name.text) == 0 {
		return false
	}
	t.skip("st", "nd", "rd", "th")
	year := t.peek(0)
	if last := &t.list[t.count-1]; t.peek(1).after(":") && len(year.text) <= 2 && last.digits(4, 4) && last.before == ' ' {
		// The clock comes first, and the year is the last token.
		moved := *last
		year, *last = &moved, token{}
		t.count--
	} else if t.peek(1).after(":") && len(year.text) <= 2 { // a clock, and no year
		s.Date = Date{Fields: [3]int32{month(name.text), day.value}, Order: MDY, Yearless: true}
		return day.digits(1, 2)
	} else {
		t.take()
	}
	if len(day.text) == 4 {
		day, year = year, day
	}
	s.Date = Date{Fields: [3]int32{year.value, month(name.text), day.value}, Order: YMD}
	return day.digits(1, 2) && (year.digits(2, 2) || year.digits(4, 4))
}

func (t *tokens) clockAfterDate(s *Stamp) bool {
	t.skip("T", "at")
	afternoon := t.skip("下午", "午後", "오후")
	twelve := afternoon || t.skip("上午", "午前", "오전")
	var hour, minute, second int32
	switch first := t.take(); {
	case first.digits(6, 6) || first.digits(9, 9):
		hour, minute, second = first.part(0, 2), first.part(2, 4), first.part(4, 6)
		s.Clock = placeDigits(first.text[6:], 0)
	case first.digits(4, 4):
		hour, minute = first.part(0, 2), first.part(2, 4)
	case first.digits(1, 2) && t.peek(0).after(":-._") && t.peek(0).digits(1, 2):
		next := t.take()
		hour, minute = first.value, next.value
		if t.peek(0).digits(1, 2) && t.peek(0).before == next.before {
			second = t.take().value
		}
	default:
		return false
	}
	if t.peek(0).after(".,:_") {
		s.Clock = placeDigits(t.take().text, 0)
		last := &t.list[t.next-1]
		s.Short = last.before == ':' && len(last.text) < 3
	}
	if twelve {
		hour = hourOfDay(hour, afternoon)
	}
	s.Clock.Sec, s.HasClock = int64(3600*hour+60*minute+second), true
	return minute < 60 && second <= 60 && s.Clock.Sec <= 86400 && t.meridiem(s) && t.zone(s)
}

// IsMeridiem reports whether a cell is AM or PM.
func IsMeridiem(text string) bool {
	return strings.EqualFold(text, "am") || strings.EqualFold(text, "pm")
}

func hourOfDay(hour int32, afternoon bool) int32 {
	if afternoon {
		return hour%12 + 12
	}
	return hour % 12
}

// meridiem reads AM or PM, if it is there.
func (t *tokens) meridiem(s *Stamp) bool {
	afternoon := t.skip("pm", "p")
	if !afternoon && !t.skip("am", "a") {
		return true
	}
	t.skip("m")
	hour := int32(s.Clock.Sec / 3600)
	if hour <= 12 {
		s.Clock.Sec += 3600 * int64(hourOfDay(hour, afternoon)-hour)
	}
	s.OfDay = true
	return hour <= 12 || afternoon && hour < 24
}

// zone reads Z, CET, +02:00, -0800 or GMT+2, if it is there.
func (t *tokens) zone(s *Stamp) bool {
	t.namedZone(s)
	if offset := t.peek(0); offset.after("+-") {
		t.next++
		switch {
		case offset.digits(4, 4):
			s.Zone = 3600*offset.part(0, 2) + 60*offset.part(2, 4)
		case !offset.digits(1, 2):
			return false
		case t.peek(0).after(":") && t.peek(0).digits(2, 2):
			s.Zone = 3600*offset.value + 60*t.take().value
		default:
			s.Zone = 3600 * offset.value
		}
		s.Zoned = true
		if offset.before == '-' {
			s.Zone = -s.Zone
		}
		t.namedZone(&Stamp{}) // a name after the offset adds nothing
	}
	s.OfDay = s.OfDay || s.Zoned
	return max(s.Zone, -s.Zone) <= 14*3600
}

func (t *tokens) namedZone(s *Stamp) {
	if hours, ok := zoneHours[t.peek(0).text]; ok {
		s.Zone, s.Zoned = 3600*hours, true
		t.next++
	}
}

// bareClock reads a time without a date: 10:30:00 PM, 59:59.9, 2d 01:00:00 or 1h 5m 3s.
func (t *tokens) bareClock(s *Stamp, lead string) bool {
	sign := t.peek(0).before
	if sign != 0 && sign != '-' && sign != '+' {
		return false
	}
	s.HasClock = true
	for t.amount(s) {
		s.Elapsed = true
	}
	if t.peek(0).digits(1, 5) && t.peek(1).after(".-") && t.peek(2).after(":") { // days, as in 1.02:03:04
		s.Clock.Sec, s.Elapsed = 86400*int64(t.take().value), true
	}
	if !t.done() && !t.colonFields(s, lead) {
		return false
	}
	if sign == '-' {
		s.Clock, s.Elapsed = Instant{}.Sub(s.Clock), true
	}
	return true
}

// amount reads a number and its unit of time.
func (t *tokens) amount(s *Stamp) bool {
	digits, length := t.peek(0).text, 1
	if t.peek(1).after(".,") {
		length++
	}
	word := t.peek(length)
	if !t.peek(0).number || word.number || word.text == "" || word.before != 0 && word.before != ' ' {
		return false
	}
	symbol := naming.TimeUnit(word.text)
	switch word.text {
	case "m":
		symbol = "min"
	case "day":
		symbol = "d"
	}
	unit, ok := UnitOf(symbol)
	if !ok {
		return false
	}
	if length == 2 {
		digits += "." + t.peek(1).text
	}
	s.Clock = s.Clock.Add(unit.Of(digits))
	t.next += length + 1
	return true
}

func (t *tokens) colonFields(s *Stamp, lead string) bool {
	if !t.peek(0).digits(1, 6) {
		return false
	}
	fields := append(make([]token, 0, 4), *t.take())
	for len(fields) < 4 && t.peek(0).after(":") {
		fields = append(fields, *t.take())
	}
	var fraction string
	if t.peek(0).after(".,") {
		fraction = t.take().text
	}
	scales := []int64{3600, 60, 1}
	switch last := fields[len(fields)-1]; {
	case len(fields) == 1:
		return false
	case len(fields) == 2:
		if fraction == "" && t.done() && !s.Elapsed {
			s.Fields = 2
		}
		s.Minutes = fraction != "" || s.Fields == 2 && lead == "min"
		if s.Minutes {
			scales = scales[1:]
		}
	case len(fields) == 4:
		if fraction == "" && len(last.text) < 3 {
			s.Fields = 4
		}
		if fraction != "" || s.Fields == 4 && lead != "h" {
			scales, s.Elapsed = []int64{86400, 3600, 60, 1}, true
		} else {
			fields, fraction = fields[:3], last.text
		}
	}
	for i, field := range fields {
		if i > 0 && (len(field.text) > 2 || field.value > 60) {
			return false
		}
		s.Clock.Sec += scales[i] * int64(field.value)
	}
	s.Clock = s.Clock.Add(placeDigits(fraction, 0))
	return t.meridiem(s) && t.zone(s)
}
