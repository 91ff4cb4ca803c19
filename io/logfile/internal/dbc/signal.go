package dbc

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"zonescope/io/logfile/internal/scale"
)

// maxNesting bounds a chain of multiplexors. It also catches those that select each other.
const maxNesting = 16

// Signal is a number or a state in the payload of a message.
type Signal struct {
	Name, Unit string
	// Text says that the signal is a state, to be shown by [Signal.Word] and not by [Signal.Value].
	Text bool
	// Obstacle is why the signal cannot be decoded, or "".
	Obstacle string

	// The signal occupies the bytes from first to last. Its lowest bit is bit number
	// shift of the least significant of those bytes.
	first, last, shift, bits int
	bigEndian, signed, float bool

	factor, offset, min, max float64
	scale                    func(raw float64) float64
	words                    map[int64]string
	invalid                  map[int64]bool // raw values that mean "missing"
	reservedFrom             uint64         // if not 0, raw values from this one up also mean "missing"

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
	s.Text = s.isState()
	if s.Text {
		s.Unit = ""
		return
	}
	for raw, word := range s.words {
		if s.outOfRange(raw) || scale.MeansNoValue(word) {
			if s.invalid == nil {
				s.invalid = map[int64]bool{}
			}
			s.invalid[raw] = true
		}
	}
	// J1939 reserves values whose highest byte is over 250 for "error" and "not available".
	// Proprietary signals may use them, so they count as missing only if the stated range excludes them.
	if j1939 && !s.signed && !s.float && s.bits%8 == 0 && s.bits <= 32 {
		if from := int64(0xFB) << (s.bits - 8); s.outOfRange(int64(0xFE) << (s.bits - 8)) {
			s.reservedFrom = uint64(from)
		}
	}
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

// isState reports whether the signal is an enumeration, whose value table names its states.
func (s *Signal) isState() bool {
	words, scaled := scale.NewWords(s.words), s.factor != 1 || s.offset != 0
	return !s.float && (words.Complete(s.bits) || !scaled && words.AreStates(s.bits, s.Unit))
}

// outOfRange reports whether a raw value lies beyond the stated range. Files write [0|0] for none.
func (s *Signal) outOfRange(raw int64) bool {
	value, slack := s.scale(float64(raw)), math.Abs(s.factor)/2
	return s.min < s.max && (value < s.min-slack || value > s.max+slack)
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
	case s.invalid != nil && (s.invalid[int64(raw)] || s.signed && s.invalid[s.extendSign(raw)]):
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

// Word appends the text of the signal's bits to buffer. A value without one is written as its number.
func (s *Signal) Word(buffer []byte, raw uint64) []byte {
	// Tables of signed signals are written in both ways: with -1, and with 255.
	word, found := s.words[int64(raw)]
	if !found && s.signed {
		word, found = s.words[s.extendSign(raw)]
	}
	if found {
		return append(buffer, word...)
	}
	return strconv.AppendFloat(buffer, s.Value(raw), 'f', -1, 64)
}
