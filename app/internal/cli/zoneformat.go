package cli

import (
	"math"
	"strconv"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/io/report"
)

// A zoneFormat appends the text of a zone. It runs millions of times a second,
// so it must not allocate.
type zoneFormat func(dst []byte, z *match.Zone) []byte

const zoneCSVHeader = "score,start_lo,start_hi,start_lo_open,start_hi_open," +
	"end_lo,end_hi,end_lo_open,end_hi_open,duration_lo,duration_hi,duration_lo_open,duration_hi_open\n"

func newZoneFormat(name string, header signal.Header, s pattern.Semiring) zoneFormat {
	t := &zoneText{times: textCache{format: func(dst []byte, key uint64) []byte {
		return header.Tick.Append(dst, signal.Time(key))
	}}}
	score := func(dst []byte, score float64) []byte { return report.AppendScore(dst, s, score) }
	format := t.text
	switch name {
	case "text":
		if !header.Origin.IsZero() {
			format = t.withDate(present.NewClock(header, signal.Span{}))
		}
	case "csv":
		format = t.csv
	case "jsonl":
		format = t.jsonl
		score = func(dst []byte, score float64) []byte { return appendJSONScore(dst, s, score) }
	case "qtpm":
		format = t.qtpm
		score = func(dst []byte, score float64) []byte { return appendQtpmWeight(dst, s, score) }
		t.times.format = func(dst []byte, key uint64) []byte { return appendQtpmTime(dst, header.Tick, signal.Time(key)) }
	}
	t.scores.format = func(dst []byte, key uint64) []byte { return score(dst, math.Float64frombits(key)) }
	return format
}

// zoneText has the formats. Neighbouring zones share most of their numbers.
type zoneText struct{ times, scores textCache }

func (t *zoneText) time(dst []byte, before string, at signal.Time) []byte {
	return t.times.append(append(dst, before...), uint64(at))
}

func (t *zoneText) score(dst []byte, before string, z *match.Zone) []byte {
	return t.scores.append(append(dst, before...), math.Float64bits(z.Score))
}

func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

func (t *zoneText) text(dst []byte, z *match.Zone) []byte {
	interval := func(name string, i match.Interval) {
		dst = t.time(append(dst, name...), either(i.LoOpen, "(", "["), i.Lo)
		dst = append(t.time(dst, ", ", i.Hi), either(i.HiOpen, ")", "]")...)
	}
	dst = t.score(dst, "score ", z)
	interval("  start ", z.Start)
	interval("  end ", z.End)
	interval("  duration ", z.Duration)
	return append(dst, '\n')
}

// withDate adds the wall-clock time of the earliest start to the text.
func (t *zoneText) withDate(clock present.Clock) zoneFormat {
	dates := &textCache{format: func(dst []byte, key uint64) []byte {
		return append(dst, clock.Wall(signal.Time(key), 0)...)
	}}
	return func(dst []byte, z *match.Zone) []byte {
		dst = t.text(dst, z)
		dst = append(dst[:len(dst)-1], "  from "...)
		return append(dates.append(dst, uint64(z.Start.Lo)), '\n')
	}
}

func (t *zoneText) csv(dst []byte, z *match.Zone) []byte {
	dst = t.score(dst, "", z)
	for _, i := range [...]*match.Interval{&z.Start, &z.End, &z.Duration} {
		dst = t.time(t.time(dst, ",", i.Lo), ",", i.Hi)
		dst = strconv.AppendBool(append(dst, ','), i.LoOpen)
		dst = strconv.AppendBool(append(dst, ','), i.HiOpen)
	}
	return append(dst, '\n')
}

func (t *zoneText) jsonl(dst []byte, z *match.Zone) []byte {
	interval := func(opening string, i match.Interval) {
		dst = t.time(t.time(dst, opening, i.Lo), `,"hi":`, i.Hi)
		dst = strconv.AppendBool(append(dst, `,"lo_open":`...), i.LoOpen)
		dst = strconv.AppendBool(append(dst, `,"hi_open":`...), i.HiOpen)
	}
	dst = t.score(dst, `{"score":`, z)
	interval(`,"start":{"lo":`, z.Start)
	interval(`},"end":{"lo":`, z.End)
	interval(`},"duration":{"lo":`, z.Duration)
	return append(dst, "}}\n"...)
}

func (t *zoneText) qtpm(dst []byte, z *match.Zone) []byte {
	interval := func(name string, i match.Interval) {
		dst = append(t.time(dst, "", i.Lo), either(i.LoOpen, "        <", "       <=")...)
		dst = append(t.time(append(dst, name...), either(i.HiOpen, "< ", "<= "), i.Hi), '\n')
	}
	dst = t.score(dst, "", z)
	interval(" t ", z.Start)
	interval(" t' ", z.End)
	interval(" t' - t ", z.Duration)
	return append(dst, "=============================\n"...)
}

// appendQtpmWeight appends the whole first line of a block.
func appendQtpmWeight(dst []byte, s pattern.Semiring, score float64) []byte {
	if s == pattern.Boolean {
		return dst
	}
	dst = append(dst, "----- Weight: "...)
	if math.IsInf(score, 0) || score == 0 {
		dst = append(dst, either(score == 0, "0.000000", either(score > 0, "inf", "-inf"))...)
	} else {
		dst = strconv.AppendFloat(dst, score, 'f', 6, 64)
	}
	return append(dst, " -----\n"...)
}

// appendQtpmTime is C's %10f of the exact time.
func appendQtpmTime(dst []byte, tick signal.Tick, t signal.Time) []byte {
	const million, width = 1_000_000, 10
	var room [32]byte
	text := room[:0]
	if t < 0 {
		text, t = append(text, '-'), -t
	}
	step := tick.PerSecond() / million
	micros := int64((t + step/2) / step)
	text = strconv.AppendInt(text, micros/million, 10)
	point := len(text)
	text = strconv.AppendInt(text, million+micros%million, 10) // the leading 1 makes way for the point
	text[point] = '.'
	for range width - len(text) {
		dst = append(dst, ' ')
	}
	return append(dst, text...)
}

// A textCache remembers the text of recent numbers, each in the one slot that its hash picks.
type textCache struct {
	format func(dst []byte, key uint64) []byte
	slots  [1 << cacheBits]struct {
		key    uint64
		length uint8 // 0 is an empty slot
		text   [39]byte
	}
}

const cacheBits = 10

func (c *textCache) append(dst []byte, key uint64) []byte {
	const goldenRatio = 0x9e3779b97f4a7c15
	slot := &c.slots[key*goldenRatio>>(64-cacheBits)]
	if slot.key == key && slot.length > 0 {
		return append(dst, slot.text[:slot.length]...)
	}
	start := len(dst)
	dst = c.format(dst, key)
	if text := dst[start:]; len(text) <= len(slot.text) {
		slot.key, slot.length = key, uint8(copy(slot.text[:], text))
	}
	return dst
}
