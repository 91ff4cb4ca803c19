package vcd

import (
	"bytes"
	"cmp"
	"errors"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

// readChanges reads the rest of the file. A simulation that is stopped leaves its last line unfinished.
func (p *parser) readChanges() error {
	for word := p.word(); len(word) > 0; word = p.word() {
		var err error
		switch word[0] {
		case '#':
			err = p.advance(word[1:])
		case '$':
			err = p.obey(string(word))
		case 'b', 'B', 'r', 'R', 's', 'S':
			p.held = word
			err = p.change(p.word())
		case 'p':
			p.held = append([]byte{'b'}, bytes.Map(levelOfPort, word[1:])...)
			p.word() // the strengths of its zeros and of its ones
			p.word()
			err = p.change(p.word())
		default:
			p.held = word[:1]
			if len(word) > 1 {
				err = p.change(word[1:])
			} else {
				err = p.change(p.word())
			}
		}
		if err != nil && p.atOpenEnd() && !errors.Is(err, store.ErrTemporary) {
			p.Warn("the file is cut short in line %d; it is read as far as it is whole", p.in.LineAt(p.place()))
		} else if err != nil {
			return err
		}
	}
	return nil
}

// obey takes a command among the changes. Those within $dumpvars and its like are ordinary ones.
func (p *parser) obey(command string) error {
	if command == "$end" || strings.HasPrefix(command, "$dump") && command != "$dumpoff" {
		p.listing = command != "$end"
		return nil
	}
	p.command()
	if command != "$dumpoff" {
		return nil
	}
	// Its own list does not serve: it lacks the events, and has made-up values for reals and strings.
	for _, v := range p.dumped {
		v.dumped = false
		if err := v.add(max(p.now, v.Last), p.cell[:0].Float(math.NaN())); err != nil {
			return err
		}
	}
	p.dumped = p.dumped[:0]
	return nil
}

func (p *parser) advance(digits []byte) error {
	now, n := uint64(0), 0
	for ; n < len(digits) && digits[n]-'0' <= 9 && now < 1<<60; n++ {
		now = 10*now + uint64(digits[n]-'0')
	}
	// Some writers put ".0" after it.
	if n == 0 || now >= 1<<62 || n < len(digits) && string(bytes.TrimRight(digits[n:], "0")) != "." {
		return p.damaged("has the stamp %s, which is not a whole number below 2^62", guess.Quote(string(digits)))
	}
	if int64(now) < p.now {
		return p.damaged("goes back from the stamp %d to %d", p.now, now)
	}
	p.now = int64(now)
	return nil
}

// change gives a variable the value p.held. That starts with r for a real or s for a string, and is else bits.
func (p *parser) change(code []byte) error {
	v := p.codes.find(code).variable
	if v == nil || p.at == len(p.block) && p.atOpenEnd() && p.startsAnother(string(code)) {
		return p.damaged("changes the code %s, which is not declared", guess.Quote(string(code)))
	}
	if !v.dumped {
		v.dumped, p.dumped = true, append(p.dumped, v)
	}
	ok := true
	switch kind := p.held[0] | ('a' - 'A'); {
	case v.event:
		return p.trigger(v, p.held[len(p.held)-1] == '1')
	case kind == 'r':
		v.real = true
		return v.add(p.now, p.held)
	case kind == 's':
		p.cell, v.text = p.cell[:0].Text(unescape(string(p.held[1:]))), true
	case kind == 'b':
		p.cell, ok = v.appendBits(p.cell[:0], bytes.TrimPrefix(p.held[1:], []byte("0b")))
	default:
		p.cell, ok = v.appendBits(p.cell[:0], p.held)
	}
	if !ok {
		return p.damaged("gives %s the value %s", v.names[0], guess.Quote(string(p.held)))
	}
	return v.add(p.now, p.cell)
}

// trigger makes an event a pulse of one unit. The file only says when it happens, and a dump of all variables lists it although it does not.
func (p *parser) trigger(v *variable, happens bool) error {
	level := func(stamp int64, value uint64) error { return v.add(stamp, p.cell[:0].Integer(value, false)) }
	switch {
	case v.Count > 0 && v.Last > p.now: // it has just happened
		return nil
	case p.listing || !happens:
		return level(p.now, 0)
	}
	return cmp.Or(level(p.now, 1), level(p.now+1, 0))
}

// startsAnother reports whether a code may be what is left of a longer one.
func (p *parser) startsAnother(code string) bool {
	return slices.ContainsFunc(p.variables, func(v *variable) bool { return v.code != code && strings.HasPrefix(v.code, code) })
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
func (v *variable) appendBits(cell source.Cell, digits []byte) (_ source.Cell, ok bool) {
	var bits, beyond uint64
	known := len(digits) > 0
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
		if len(bytes.TrimLeft(digits, "0")) > mostBits { // two such texts could be cut to the same
			return cell.Float(math.NaN()), true
		}
		number, _ := new(big.Int).SetString(strings.Map(func(r rune) rune { return '0' + rune(states[r]-low) }, string(digits)), 2)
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
