package vcd

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

// readChanges reads the rest of the file. A simulation that is stopped leaves its last line unfinished.
func (p *parser) readChanges() error {
	for word := p.word(); word != ""; word = p.word() {
		var err error
		switch word[0] {
		case '#':
			err = p.advance(word[1:])
		case '$':
			// The changes within $dumpvars and its like are ordinary ones.
			if word != "$end" && !strings.HasPrefix(word, "$dump") {
				p.command()
			}
		case 'b', 'B', 'r', 'R', 's', 'S':
			err = p.change(word[0]|' ', word[1:], p.word())
		case 'p':
			p.word() // the strengths of its zeros and of its ones
			p.word()
			err = p.change('b', strings.Map(levelOfPort, word[1:]), p.word())
		default:
			code := word[1:]
			if code == "" {
				code = p.word()
			}
			err = p.change('b', word[:1], code)
		}
		if err != nil && p.atOpenEnd() {
			p.Warn("the file is cut short in line %d; it is read as far as it is whole", p.lines.Number)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// atOpenEnd reports whether the latest word is the last of a file that does not end its last line.
func (p *parser) atOpenEnd() bool { return p.lines.Open && p.rest == "" && p.lines.Err == nil }

func (p *parser) advance(digits string) error {
	if whole, fraction, found := strings.Cut(digits, "."); found && strings.Trim(fraction, "0") == "" {
		digits = whole
	}
	now, err := strconv.ParseUint(digits, 10, 62)
	if err != nil {
		return p.lines.Damaged("has the stamp %s, which is not a whole number below 2^62", guess.Quote(digits))
	}
	if int64(now) < p.now {
		return p.lines.Damaged("goes back from the stamp %d to %d", p.now, now)
	}
	p.now = int64(now)
	return nil
}

// change takes a value of the type b for bits, r for a real or s for a string.
func (p *parser) change(kind byte, value, code string) error {
	var v *variable
	if number, isShort := numberOf(code); isShort && number < len(p.byNumber) {
		v = p.byNumber[number]
	} else {
		v = p.byCode[code]
	}
	if v == nil || p.atOpenEnd() && p.startsAnother(code) {
		return p.lines.Damaged("changes the code %s, which is not declared", guess.Quote(code))
	}
	ok := true
	switch kind {
	case 's':
		p.cell, v.text = p.cell[:0].Text(unescape(value)), true
	case 'r':
		var number float64
		number, ok = source.ParseFloat(&p.numbers, value)
		p.cell, v.real = p.cell[:0].Float(number), true
	default:
		p.cell, ok = v.appendBits(p.cell[:0], strings.TrimPrefix(value, "0b"))
	}
	if !ok {
		return p.lines.Damaged("gives %s the value %s", v.names[0], guess.Quote(value))
	}
	return v.add(p.now, p.cell)
}

// startsAnother reports whether a code may be what is left of a longer one.
func (p *parser) startsAnother(code string) bool {
	for other := range p.byCode {
		if other != code && strings.HasPrefix(other, code) {
			return true
		}
	}
	return false
}

// The states of a bit. VHDL adds weak levels, and further kinds of unknown.
const (
	invalid = iota
	low
	high
	unknown
)

var states = [256]byte{
	'0': low, 'l': low, 'L': low, '1': high, 'h': high, 'H': high,
	'x': unknown, 'X': unknown, 'z': unknown, 'Z': unknown, 'u': unknown, 'U': unknown, 'w': unknown, 'W': unknown, '-': unknown,
}

// levelOfPort reads a state of an extended VCD, whose letter also says which side drives the port.
func levelOfPort(state rune) rune {
	switch {
	case strings.ContainsRune("DdLl0", state):
		return '0'
	case strings.ContainsRune("UuHh1", state):
		return '1'
	}
	return 'x'
}

// appendBits makes the cell of a vector: no value if any bit is unknown, and hexadecimal text beyond 64 bits.
func (v *variable) appendBits(cell source.Cell, digits string) (_ source.Cell, ok bool) {
	var bits, beyond uint64
	known := digits != ""
	for i := range len(digits) {
		state := states[digits[i]]
		if state == invalid {
			return cell, false
		}
		known, beyond, bits = known && state != unknown, beyond|bits>>63, bits<<1|uint64(state-low)&1
	}
	switch {
	case !known:
		return cell.Float(math.NaN()), true
	case v.bits > 64:
		const mostBits = 4 * (source.MaxText - len("0x"))
		if len(strings.TrimLeft(digits, "0")) > mostBits { // two such texts could be cut to the same
			return cell.Float(math.NaN()), true
		}
		number, _ := new(big.Int).SetString(strings.Map(func(r rune) rune { return '0' + rune(states[r]-low) }, digits), 2)
		return cell.Text("0x" + number.Text(16)), true
	case v.signed && v.bits > 1:
		return cell.Integer(uint64(int64(bits<<(64-v.bits))>>(64-v.bits)), true), beyond == 0
	}
	v.bits = max(v.bits, min(len(digits), 64)) // some writers declare every size as 1
	return cell.Integer(bits, false), beyond == 0
}

// unescape reads the escapes of C, with which a string avoids spaces.
func unescape(text string) string {
	if plain, err := strconv.Unquote(`"` + text + `"`); err == nil {
		return plain
	}
	return text
}
