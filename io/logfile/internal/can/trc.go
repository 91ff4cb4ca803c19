package can

import (
	"bytes"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// trc reads the trace files of PEAK's tools. From version 2 on, the header lists the
// columns by these letters, which serve here for the earlier versions too:
//
//	N number   O time in ms   T type   B bus   I identifier   d direction
//	R reserved   l length   L length code   D data
type trc struct {
	columns string // "" until the header or the first frame shows them
	start   time.Time
}

// trcLayouts are the columns of versions 2.1, 2.0, 1.3, 1.2, 1.1 and 1.0. A file without
// a list, such as a piece cut from a longer one, has the first of them that fits.
var trcLayouts = []string{"NOTBIdRLD", "NOTIdlD", "NOBdIRLD", "NOBdILD", "NOdILD", "NOILD"}

func isTRC(head []byte) bool {
	lines := headLines(head)
	if len(lines) == 0 || lines[0][0] != ';' {
		return false
	}
	if bytes.HasPrefix(lines[0], []byte(";$FILEVERSION=")) {
		return true
	}
	return slices.ContainsFunc(lines, func(line words) bool { return new(trc).parse(line, &Frame{}) == frame })
}

func readTRC(ctx context.Context, l *log) error {
	d := &trc{}
	err := l.readLines(ctx, d)
	l.start = d.start
	return err
}

func (d *trc) parse(line words, f *Frame) verdict {
	line = bytes.TrimLeft(line, " \t\r\n")
	switch {
	case len(line) == 0:
		return other
	case line[0] == ';':
		d.header(strings.TrimSpace(string(line)))
		return other
	case d.columns != "":
		return trcFrame(d.columns, line, f)
	}
	result := damaged
	for _, columns := range trcLayouts {
		// The number of a frame has a bracket in version 1 only, and without it plain tables would fit.
		if first := line; bytes.HasSuffix(first.next(), []byte(")")) == strings.Contains(columns, "T") {
			continue
		}
		f.Data = f.Data[:0]
		switch trcFrame(columns, line, f) {
		case frame:
			d.columns = columns
			return frame
		case other:
			result = other
		}
	}
	return result
}

func (d *trc) header(line string) {
	switch key, value, _ := strings.Cut(line, "="); key {
	case ";$COLUMNS":
		d.columns = strings.NewReplacer(",", "", " ", "").Replace(value)
	case ";$STARTTIME": // days since 30 December 1899
		const unixEpoch, lastDay = 25569, 100_000
		if days, err := strconv.ParseFloat(strings.Replace(value, ",", ".", 1), 64); err == nil && unixEpoch < days && days < lastDay {
			d.start = time.UnixMilli(int64(math.Round((days - unixEpoch) * 86400e3))).UTC()
		}
	}
}

func trcFrame(columns string, line words, f *Frame) verdict {
	size, flexible := 0, false
	for i := range len(columns) {
		if columns[i] == 'D' {
			if ahead := line; string(ahead.next()) == "RTR" {
				return other
			}
			return line.payload(f, size, 16)
		}
		var value uint64
		word, ok := line.next(), true
		switch columns[i] {
		case 'N':
			_, ok = number(bytes.TrimSuffix(word, []byte(")")), 10)
		case 'O':
			f.Time, ok = nanoseconds(word, millisecond)
		case 'T':
			switch string(word) {
			case "FD", "FB", "FE", "BI":
				flexible = true
			case "RR", "ST", "EC", "ER", "EV", "XL", "PE", "OF", "EN":
				return other
			default:
				ok = string(word) == "DT"
			}
		case 'd':
			ok = isDirection(word)
			if string(word) == "Warng" || string(word) == "Error" {
				return other
			}
		case 'B':
			value, ok = number(word, 10)
			f.Bus = uint16(value)
		case 'I':
			value, ok = number(word, 16)
			if value > idMask || string(word) == "ERROR" { // version 1.0 has the bus's state as FFFFFFFF
				return other
			}
			f.ID, f.Extended = uint32(value), len(word) > 4
		case 'l':
			value, ok = number(word, 10)
			size = int(value)
		case 'L':
			// In a J1939 trace this is the length of a whole message, which may be far over 8.
			value, ok = number(word, 10)
			if value > MaxPayload {
				return other
			}
			size = int(value)
			if flexible && value <= 15 {
				size = PayloadSize(size)
			} else if value <= 15 {
				size = min(size, 8)
			}
		}
		if !ok || len(word) == 0 {
			return damaged
		}
	}
	return damaged
}
