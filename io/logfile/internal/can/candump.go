package can

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"time"
)

// candump reads what the Linux tool of that name writes, as a log or for the screen:
//
//	(1742206857.010000) can0 1A1#0100FF07
//	(1742206857.020000) can0 1A2##10100FF07           CAN FD, with a digit of flags
//	(1742206857.030000)  can0  1A1   [4]  01 00 FF 07
//	(2025-03-17 10:20:57.040000)  can0  1A1   [4]  01 00 FF 07
type candump struct {
	buses     *[]string // their names by number, which the traffic needs as the frames come
	unstamped bool      // some frame had no stamp
	// With the option -td a stamp is the time since the frame before.
	deltas bool
	now    int64
}

func newCandump(buses *[]string) *candump { return &candump{buses: buses} }

// errorFlag marks the identifier of an error frame.
const errorFlag = 1 << 29

func isCandump(head []byte) bool {
	lines, frames := headLines(head), 0
	for _, line := range lines {
		if d := newCandump(new([]string)); d.parse(line, &Frame{}) == frame || d.unstamped {
			frames++
		}
	}
	return frames > 0 && 2*frames >= len(lines)
}

func readCandump(ctx context.Context, l *log) error {
	d := newCandump(&l.busNames)
	d.deltas = hasDeltas(l.head)
	if d.deltas {
		l.recording.Warn("the stamps keep going back, so each is taken as the time since the frame before, as candump -td writes it")
	}
	err := l.readLines(ctx, d)
	if d.unstamped && l.Empty() {
		return errors.New("the frames have no time stamps: record them with candump -l or candump -ta")
	}
	return err
}

// hasDeltas reports whether the stamps start at 0 and then often go back, as no clock does.
func hasDeltas(head []byte) bool {
	var times []int64
	var backward int
	for _, line := range headLines(head) {
		if f := (Frame{}); newCandump(new([]string)).parse(line, &f) == frame {
			if len(times) > 0 && f.Time < times[len(times)-1] {
				backward++
			}
			times = append(times, f.Time)
		}
	}
	return backward >= 2 && times[0] == 0 && 4*backward >= len(times)
}

func (d *candump) parse(line words, f *Frame) verdict {
	word := line.next()
	if len(word) == 0 || word[0] == '#' || string(word) == "DROPCOUNT:" {
		return other
	}
	if word[0] != '(' {
		d.unstamped = d.unstamped || d.screenFrame(line.next(), line, f) == frame
		return damaged
	}
	ok := false
	if last := len(word) - 1; word[last] == ')' {
		f.Time, ok = nanoseconds(word[1:last], second)
	} else if moment, err := time.Parse("(2006-01-02 15:04:05.999999999)", string(word)+" "+string(line.next())); err == nil {
		f.Time, ok = moment.UnixNano(), true
	}
	if !ok || !d.findBus(line.next(), f) {
		return damaged
	}
	if d.deltas {
		d.now += f.Time
		f.Time = d.now
	}
	word = line.next()
	if hash := bytes.IndexByte(word, '#'); hash >= 0 {
		return logFrame(word[:hash], word[hash+1:], f)
	}
	return d.screenFrame(word, line, f)
}

func (d *candump) findBus(name []byte, f *Frame) bool {
	bus := slices.IndexFunc(*d.buses, func(known string) bool { return known == string(name) })
	if bus < 0 {
		if len(name) == 0 || len(*d.buses) > math.MaxUint8 {
			return false
		}
		bus, *d.buses = len(*d.buses), append(*d.buses, string(name))
	}
	f.Bus = uint16(bus)
	return true
}

// identifier reads 3 hex digits, or 8 for an extended identifier.
func identifier(word []byte, f *Frame) verdict {
	id, ok := number(word, 16)
	f.ID, f.Extended = uint32(id), len(word) > 3
	switch {
	case !ok || len(word) > 8:
		return damaged
	case id&errorFlag != 0:
		return other
	}
	return frame
}

func logFrame(id, data []byte, f *Frame) verdict {
	switch {
	case len(data) > 0 && data[0]|' ' == 'r':
		return other
	case len(data) > 1 && data[0] == '#':
		data = data[2:]
	case len(data) > 2 && data[len(data)-2] == '_': // a length code of over 8 on a classic frame
		data = data[:len(data)-2]
	}
	if len(data) > 4 && data[2] == ':' { // CAN XL, whose frames no DBC describes
		return other
	}
	if len(data)%2 != 0 || len(data) > 2*MaxPayload {
		return damaged
	}
	for ; len(data) > 1; data = data[2:] {
		high, low := digitValues[data[0]], digitValues[data[1]]
		if high|low > 15 {
			return damaged
		}
		f.Data = append(f.Data, high<<4|low)
	}
	return identifier(id, f)
}

func (d *candump) screenFrame(id []byte, line words, f *Frame) verdict {
	if isDirection(id) { // the option -x adds this and two flags
		_, _, id = line.next(), line.next(), line.next()
	}
	length := line.next()
	if len(length) < 3 || length[0] != '[' && length[0] != '{' {
		return damaged
	}
	size, ok := number(length[1:len(length)-1], 10)
	if length[0] == '{' { // a length code of over 8 on a classic frame
		size, ok = number(length[1:len(length)-1], 16)
		size = min(size, 8)
	}
	switch kind, ahead := identifier(id, f), line; {
	case !ok:
		return damaged
	case kind != frame:
		return kind
	case string(ahead.next()) == "remote":
		return other
	}
	return line.payload(f, int(size), 16)
}
