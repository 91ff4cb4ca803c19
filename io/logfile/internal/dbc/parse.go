package dbc

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	// extendedBit marks an identifier of 29 bits.
	extendedBit = 1 << 31
	// looseSignals is the identifier of the pseudo-message in which editors keep unused signals.
	looseSignals = 0xC0000000
	// maxPayload is the longest message, in bytes: that of J1939's transport protocol.
	maxPayload = 1785
)

// pendingMessage is a message to which later statements may still add.
type pendingMessage struct {
	Message
	signals map[string]*Signal // by short name, which statements use even when a signal has a long one
	format  string             // the attribute VFrameFormat
	// multiplexors are the signals marked M, and multiplexed those marked m0, m1 and so on.
	multiplexors, multiplexed []*Signal
}

type parser struct {
	Database
	pending []*pendingMessage
	byID    map[uint32]*pendingMessage
	current *pendingMessage // the message that signals are added to; nil after one that was skipped

	tables        map[string]map[int64]string // named value tables
	formats       []string                    // the choices of the attribute VFrameFormat
	defaultFormat string
	isDefault     bool // Protocol is only the attribute's default
}

// Parse reads a database. Its error is a clause that can follow the file's name.
func Parse(raw []byte) (*Database, error) {
	p := &parser{byID: map[uint32]*pendingMessage{}, tables: map[string]map[int64]string{}, isDefault: true}
	source := scanner{rest: decode(raw), line: 1}
	for s := source.next(); s.more(); s = source.next() {
		// The list of keywords at the top of a file looks like statements with nothing in them.
		if keyword := s.word(); s.more() && !p.statement(keyword, &s) {
			p.Skipped = append(p.Skipped, s.line)
		}
	}
	for _, d := range p.pending {
		p.finish(d)
	}
	switch {
	case len(p.Messages) > 0:
		return &p.Database, nil
	case len(p.Skipped) > 0:
		return nil, fmt.Errorf("is damaged at line %d, and describes no message", p.Skipped[0])
	}
	return nil, errors.New("describes no message: it has no line such as `BO_ 291 Engine: 8 ECU`")
}

// statement reads one statement, and reports whether it was understood or not needed.
func (p *parser) statement(keyword string, s *statement) bool {
	switch keyword {
	case "BO_":
		p.message(s)
	case "SG_":
		p.signal(s)
	case "SIG_VALTYPE_":
		p.valueType(s)
	case "SG_MUL_VAL_":
		p.extendedMultiplexing(s)
	case "VAL_":
		p.valueTable(s)
	case "VAL_TABLE_":
		name := s.word()
		p.tables[name] = words(s)
		return true
	case "BA_DEF_", "BA_DEF_DEF_", "BA_":
		p.attribute(keyword, s)
		return true
	}
	return !s.failed
}

// message reads `BO_ 291 Engine: 8 ECU`.
func (p *parser) message(s *statement) {
	id, name := uint32(s.integer()), s.word()
	if s.failed {
		p.current = nil
		return
	}
	p.current = &pendingMessage{signals: map[string]*Signal{}}
	if id == looseSignals || name == "VECTOR__INDEPENDENT_SIG_MSG" {
		return
	}
	// Some writers leave out the mark of an extended identifier.
	p.current.Message = Message{Name: name, ID: id & (1<<29 - 1), Extended: id > 0x7FF}
	p.pending, p.byID[id] = append(p.pending, p.current), p.current
}

// signal reads `SG_ speed m2 : 8|16@1+ (0.01,0) [0|250] "km/h" Dash`.
func (p *parser) signal(s *statement) {
	signal, role := &Signal{Name: s.word()}, ""
	if !s.accept(":") {
		role = s.word()
		s.expect(":")
	}
	start := s.integer()
	s.expect("|")
	bits := s.integer()
	s.expect("@")
	coding := s.word()
	if len(coding) == 1 { // a space before the sign
		coding += s.word()
	}
	s.expect("(")
	signal.factor = s.number()
	s.expect(",")
	signal.offset = s.number()
	s.expect(")")
	if s.accept("[") {
		signal.limits.Min = s.number()
		s.expect("|")
		signal.limits.Max = s.number()
		s.expect("]")
	}
	if s.atText() {
		signal.Unit = s.value()
	}
	known := coding == "0+" || coding == "0-" || coding == "1+" || coding == "1-"
	fits := 0 <= start && start < 8*maxPayload && 0 <= bits && bits <= 8*maxPayload
	if s.failed || p.current == nil || !known || !fits || !p.current.setRole(signal, role) {
		s.failed = true
		return
	}
	signal.signed = coding[1] == '-'
	signal.place(int(start), int(bits), coding[0] == '0')
	p.current.Signals, p.current.signals[signal.Name] = append(p.current.Signals, signal), signal
}

// setRole reads a signal's part in multiplexing: M for a multiplexor, m3 for a
// signal that is sent when its multiplexor is 3, and m3M for one that is both.
func (d *pendingMessage) setRole(signal *Signal, role string) bool {
	role, isMultiplexor := strings.CutSuffix(role, "M")
	if role == "m" { // some writers' spelling of M
		role, isMultiplexor = "", true
	}
	if role != "" {
		value, err := strconv.ParseUint(strings.TrimPrefix(role, "m"), 10, 64)
		if err != nil {
			return false
		}
		signal.when, d.multiplexed = []interval{{value, value}}, append(d.multiplexed, signal)
	} else if isMultiplexor {
		d.multiplexors = append(d.multiplexors, signal)
	}
	return true
}

// target reads a message's identifier and a signal's name. Files often refer to
// signals that have been deleted, so an unknown one gives nil and is not an error.
func (p *parser) target(s *statement) (*pendingMessage, *Signal) {
	d, name := p.lookUp(s), s.word()
	if d == nil {
		return nil, nil
	}
	return d, d.signals[name]
}

func (p *parser) lookUp(s *statement) *pendingMessage {
	id := uint32(s.integer())
	if id > 0x7FF {
		return cmp.Or(p.byID[id], p.byID[id^extendedBit])
	}
	return p.byID[id]
}

// valueType reads `SIG_VALTYPE_ 291 speed : 1;`, where 1 and 2 are floats of 32 and 64 bits.
func (p *parser) valueType(s *statement) {
	_, signal := p.target(s)
	s.accept(":")
	if kind := s.integer(); signal != nil && !s.failed {
		signal.float = kind == 1 || kind == 2
	}
}

// extendedMultiplexing reads `SG_MUL_VAL_ 291 speed page 1-1, 4-7;`.
func (p *parser) extendedMultiplexing(s *statement) {
	d, signal := p.target(s)
	name := s.word()
	var when []interval
	for text := range strings.SplitSeq(strings.Join(s.tokens, ""), ",") {
		low, high, isRange := strings.Cut(text, "-")
		if !isRange {
			high = low
		}
		ends := statement{tokens: []string{low, high}}
		when = append(when, interval{uint64(ends.integer()), uint64(ends.integer())})
		s.failed = s.failed || ends.failed
	}
	if signal == nil || s.failed {
		return
	}
	if signal.multiplexor != nil && signal.multiplexor == d.signals[name] {
		when = append(signal.when, when...)
	}
	signal.multiplexor, signal.when = d.signals[name], when
	s.failed = signal.multiplexor == nil
}

// valueTable reads `VAL_ 291 gear 0 "P" 1 "R";`, or `VAL_ 291 gear Gears;` with the name of a table.
func (p *parser) valueTable(s *statement) {
	_, signal := p.target(s)
	switch {
	case signal == nil: // also the table of an environment variable, which has no identifier
		s.failed = false
	case len(s.tokens) == 1:
		signal.words = p.tables[s.word()]
	default:
		signal.words = words(s)
	}
}

func words(s *statement) map[int64]string {
	table := map[int64]string{}
	for s.more() {
		if raw := s.integer(); !s.failed && s.atText() {
			table[raw] = s.value()
		}
		s.accept(",")
	}
	for raw, word := range table {
		if word == "" {
			delete(table, raw)
		}
	}
	return table
}

// attribute reads the few attributes that affect decoding: those that mark J1939,
// and those that give a name longer than the 32 characters that the grammar allows.
func (p *parser) attribute(keyword string, s *statement) {
	if keyword == "BA_DEF_" && !s.atText() {
		s.word() // the kind of object that has the attribute
	}
	switch name := s.value(); keyword + name {
	case "BA_DEF_VFrameFormat":
		for p.formats = nil; s.more(); s.word() {
			if s.atText() {
				p.formats = append(p.formats, s.tokens[0][1:])
			}
		}
	case "BA_DEF_DEF_VFrameFormat":
		p.defaultFormat = s.value()
	case "BA_DEF_DEF_ProtocolType":
		if p.isDefault {
			p.Protocol = s.value()
		}
	case "BA_ProtocolType":
		p.Protocol, p.isDefault = s.value(), false
	case "BA_VFrameFormat", "BA_SystemMessageLongSymbol":
		s.expect("BO_")
		d, value := p.lookUp(s), s.value()
		switch {
		case d == nil || s.failed:
		case name == "VFrameFormat":
			d.format = value
		default:
			d.Name = cmp.Or(value, d.Name)
		}
	case "BA_SystemSignalLongSymbol":
		s.expect("SG_")
		if _, signal := p.target(s); signal != nil {
			signal.Name = cmp.Or(s.value(), signal.Name)
		}
	}
}

func (p *parser) finish(d *pendingMessage) {
	d.J1939 = d.Extended && p.isJ1939(d)
	for _, signal := range d.multiplexed {
		if signal.multiplexor == nil && len(d.multiplexors) == 1 {
			signal.multiplexor = d.multiplexors[0]
		}
	}
	for _, signal := range d.Signals {
		signal.prepare(d.J1939)
	}
	p.Messages = append(p.Messages, &d.Message)
}

// isJ1939 uses the message's own attribute, or else those of the file. ISO 11783 is J1939 on farm machines.
func (p *parser) isJ1939(d *pendingMessage) bool {
	const usualIndex = 3
	named := func(format string) bool {
		return strings.Contains(strings.ToUpper(format), "J1939") || strings.Contains(format, "11783")
	}
	index, err := strconv.ParseUint(d.format, 10, 32)
	switch {
	case d.format == "":
		return named(p.defaultFormat) || named(p.Protocol)
	case err != nil:
		return named(d.format)
	case index < uint64(len(p.formats)):
		return named(p.formats[index])
	}
	return index == usualIndex
}
