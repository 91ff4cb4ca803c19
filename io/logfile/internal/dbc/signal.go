package dbc

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/scale"
)

// maxNesting bounds a chain of multiplexors. It also catches those that select each other.
const maxNesting = 16

// Signal is a number in the payload of a message.
type Signal struct {
	Name, Unit string
	// Obstacle is why the signal cannot be decoded, or "".
	Obstacle string

	// The signal occupies the bytes from first to last. Its lowest bit is bit number
	// shift of the least significant of those bytes.
	first, last, shift, bits int
	bigEndian, signed, float bool

	factor, offset float64
	limits         scale.Limits // files write [0|0] for none
	scale          func(raw float64) float64
	words          map[int64]string
	reservedFrom   uint64 // if not 0, raw values from this one up mean "missing"

	// A multiplexed signal is present only if its multiplexor is present and has a raw value in one of the intervals.
	multiplexor *Signal
	when        []interval
}

type interval struct{ low, high uint64 }

// Byte is the signal that shows one byte of a payload as it is.
func Byte(name string, index int) *Signal {
	s := &Signal{Name: name, factor: 1}
	s.place(8*index, 8, false)
	s.prepare(false)
	return s
}

// place finds the signal's bytes. Bit n of a payload is bit n%8 of byte n/8. A
// little-endian signal starts at its lowest bit, and a big-endian one at its highest.
func (s *Signal) place(start, bits int, bigEndian bool) {
	s.first, s.bits, s.bigEndian = start/8, bits, bigEndian
	if !bigEndian {
		s.last, s.shift = (start+bits-1)/8, start%8
		return
	}
	end := 8*s.first + 7 - start%8 + bits - 1 // counting from the highest bit of byte 0
	s.last, s.shift = end/8, 7-end%8
}

// prepare settles how the signal is read, once all statements about it are known.
func (s *Signal) prepare(j1939 bool) {
	s.Obstacle = s.obstacle()
	if s.Obstacle != "" {
		return
	}
	s.scale = scale.Linear(s.offset, s.factor)
	if j1939 && !s.signed && !s.float && 2 <= s.bits && s.bits <= 32 {
		s.reservedFrom = uint64(s.firstReserved())
	}
}

// firstReserved is the least of the codes that J1939 keeps for "error" and "not available", or 0.
// Proprietary signals may use those codes, and then state a range that includes them.
func (s *Signal) firstReserved() int64 {
	highest := int64(1)<<s.bits - 1
	switch {
	case s.bits%8 == 0 && (!s.limits.Stated() || s.outOfRange(0xFE<<(s.bits-8))):
		return 0xFB << (s.bits - 8)
	case s.bits%8 == 0:
		return 0
	case s.bits == 2 && !s.limits.Stated() && s.words[2] == "" && s.words[3] == "": // a switch
		return 2
	// Other short signals are often counters or lists of states that use every code.
	case s.outOfRange(highest-1) && s.outOfRange(highest):
		return highest - 1
	case s.outOfRange(highest):
		return highest
	}
	return 0
}

func (s *Signal) obstacle() string {
	for link, depth := s, 0; link != nil; link, depth = link.multiplexor, depth+1 {
		switch {
		case link.bits < 1 || link.bits > 64:
			return "signals of no bits or of over 64 are not read"
		case link.float && link.bits != 32 && link.bits != 64:
			return "float signals must have 32 or 64 bits"
		case link.when != nil && link.multiplexor == nil:
			return "the DBC file does not say which multiplexor selects them"
		case depth > maxNesting:
			return fmt.Sprintf("multiplexors nested more than %d deep are not read", maxNesting)
		}
	}
	return ""
}

// outOfRange reports whether a raw value lies beyond the stated range.
func (s *Signal) outOfRange(raw int64) bool {
	value := s.scale(float64(raw))
	return s.limits.Exclude(value, value, math.Abs(s.factor))
}

// Multiplexor is the signal whose value says whether this one is sent, or nil.
func (s *Signal) Multiplexor() *Signal { return s.multiplexor }

// Size is the length of the shortest payload that has room for the signal.
func (s *Signal) Size() int { return s.last + 1 }

// SelectedBy reports whether the signal is sent when its multiplexor has a raw value.
func (s *Signal) SelectedBy(raw uint64) bool {
	return slices.ContainsFunc(s.when, func(i interval) bool { return i.low <= raw && raw <= i.high })
}

// Raw is the signal's bits in a payload. It reports false if the payload is too
// short for the signal, or if its multiplexor selects others.
func (s *Signal) Raw(payload []byte) (uint64, bool) {
	if s.last >= len(payload) {
		return 0, false
	}
	if s.multiplexor != nil {
		if selector, sent := s.multiplexor.Raw(payload); !sent || !s.SelectedBy(selector) {
			return 0, false
		}
	}
	at, step := s.first, 1
	if s.bigEndian {
		at, step = s.last, -1
	}
	raw := uint64(payload[at]) >> s.shift
	for have := 8 - s.shift; have < s.bits; have += 8 {
		at += step
		raw |= uint64(payload[at]) << have
	}
	return raw << (64 - s.bits) >> (64 - s.bits), true
}

func (s *Signal) extendSign(raw uint64) int64 { return int64(raw<<(64-s.bits)) >> (64 - s.bits) }

// Value is the physical value of the signal's bits, or NaN if they mean "missing".
func (s *Signal) Value(raw uint64) float64 {
	switch {
	case s.float && s.bits == 32:
		return s.scale(float64(math.Float32frombits(uint32(raw))))
	case s.float:
		return s.scale(math.Float64frombits(raw))
	case s.reservedFrom != 0 && raw >= s.reservedFrom:
		return math.NaN()
	case s.signed:
		return s.scale(float64(s.extendSign(raw)))
	}
	return s.scale(float64(raw))
}

// Integer is the value as 64 bits, which a float may not hold. Whole is false if the
// signal is a float or is scaled.
func (s *Signal) Integer(raw uint64) (bits uint64, signed, whole bool) {
	if s.signed {
		raw = uint64(s.extendSign(raw))
	}
	return raw, s.signed, !s.float && s.factor == 1 && s.offset == 0
}

// Names has the words of the signal's value table. One for a value beyond the stated range, or for
// a code that the protocol reserves, stands for no value.
func (s *Signal) Names() signal.Names {
	var list []signal.Name
	for _, key := range slices.Sorted(maps.Keys(s.words)) {
		raw := key
		switch fits := s.bits >= 63 || -1<<(s.bits-1) <= key && key < 1<<s.bits; {
		case s.float:
		case !fits || key < 0 && !s.signed:
			continue
		case s.signed: // its tables are written in both ways: with -1, and with 255
			raw = s.extendSign(uint64(key))
		}
		value, reserved := s.scale(float64(raw)), s.reservedFrom != 0 && uint64(raw) >= s.reservedFrom
		list = append(list, signal.Name{Word: strings.TrimSpace(s.words[key]), Low: value, High: value, Missing: reserved})
	}
	highest := math.Ldexp(1, s.bits) - 1
	if s.signed {
		highest = math.Ldexp(1, s.bits-1) - 1
	}
	return s.limits.Names(list, math.Abs(s.factor), max(s.scale(0), s.scale(highest)))
}
