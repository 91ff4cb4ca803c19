// Package vcd reads value change dumps, as logic simulators and analysers write them (IEEE 1364).
//
// A file is words (words.go). Its declarations (declarations.go) give each variable a short code. Stamps
// and changes follow (changes.go), which are sorted into a stream for each code.
package vcd

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"math/bits"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// Format is the VCD format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "VCD" }

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool {
	for word := range bytes.FieldsSeq(head[preamble(head):]) {
		return slices.Contains([]string{"$date", "$version", "$comment", "$timescale", "$timezero", "$scope", "$var", "$attrbegin"}, string(word))
	}
	return false
}

// preamble is the length of a byte-order mark, and of the line with the sampling rate that sigrok may put first.
func preamble(head []byte) int {
	rest := bytes.TrimPrefix(head, []byte("\ufeff"))
	if bytes.HasPrefix(rest, []byte("META ")) {
		_, rest, _ = bytes.Cut(rest, []byte{'\n'})
	}
	return len(head) - len(rest)
}

// variable is the changes of one code. It may have several names, as a wire has that passes through modules.
type variable struct {
	source.Stream        // for each change a [source.Cell], or the word of a real, which starts with r or R
	stamps        uint64 // a hash of them
	bits          int
	signed, event bool
	// These say what the changes have shown it to hold.
	real, text bool
	dumped     bool // it is among [parser.dumped]

	code  string
	names []string
}

const oddMultiplier = 0x9e3779b97f4a7c15

func (v *variable) add(stamp int64, change []byte) error {
	high, low := bits.Mul64(v.stamps^uint64(stamp)+1, oddMultiplier)
	v.stamps = high ^ low
	return v.Add(stamp, change)
}

// values is the changes of a variable, each as a [source.Cell]. It implements [source.Rows].
type values struct{ *variable }

func (v values) Each(ctx context.Context, count int64, visit func(int64, []byte)) error {
	var number source.Cell
	var fault error
	err := v.Stream.Each(ctx, count, func(stamp int64, change []byte) {
		if len(change) > 0 && (change[0] == 'r' || change[0] == 'R') {
			value, ok := source.ParseFloat(change[1:])
			if !ok && fault == nil {
				fault = source.Damaged("the stamp %d gives %s the value %s", stamp, v.names[0], guess.Quote(string(change[1:])))
			}
			number = number[:0].Float(value)
			change = number
		}
		visit(stamp, change)
	})
	return cmp.Or(fault, err)
}

type parser struct {
	*source.Recording
	words

	unit      stamp.Instant // of the stamps, or zero
	offset    int64         // is added to each stamp
	variables []*variable
	codes     codes
	names     int // of all variables

	now     int64
	listing bool        // the changes are those of a command such as $dumpvars
	dumped  []*variable // those that have changed since dumping was last off
	cell    source.Cell
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	in := source.NewReader(ctx, data)
	head, err := in.Bytes(0, min(data.Size(), source.HeadSize))
	if err != nil {
		return nil, err
	}
	p := &parser{
		Recording: &source.Recording{Format: "VCD", Size: data.Size(), Gapless: true, Paths: true, MarksMissing: true},
		words:     words{in: in, options: o, start: int64(preamble(head))}, codes: codes{slots: make([]slot, 64)},
	}
	err = p.readDeclarations()
	if err == nil {
		err = p.readChanges()
	}
	if err == nil {
		err = p.markEnd()
	}
	if err = cmp.Or(p.err, err); err != nil {
		return nil, err
	}
	p.addTables()
	return p.Recording, nil
}

// markEnd makes the log last one unit beyond its last stamp, at which nothing need change.
// A log ends one step after its last row, so two rows without a sample do that.
func (p *parser) markEnd() error {
	i := slices.IndexFunc(p.variables, func(v *variable) bool { return v.Count > 0 && v.Last < p.now })
	if i < 0 {
		return nil
	}
	if err := p.variables[i].add(p.now-1, nil); err != nil {
		return err
	}
	return p.variables[i].add(p.now, nil)
}

func (p *parser) addTables() {
	unit, offset := p.unit, p.offset
	if unit == (stamp.Instant{}) {
		unit = stamp.Instant{Sec: 1}
		p.Warn("the file has no $timescale, so its stamps are taken as seconds: --time-unit says which unit they have")
	}
	sendTime := func(at int64, _ []byte, sink source.Sink) { sink.Exact(unit.Times(at + offset)) }
	columns := &source.RowColumns{}
	// Variables that follow each other and always change together, as the parts of a bus do, share their stamps.
	for i, v := range p.variables {
		if before := p.variables[max(i-1, 0)]; i == 0 || v.Count != before.Count || v.Last != before.Last || v.stamps != before.stamps {
			p.Tables = append(p.Tables, source.Table{Name: v.names[0], Rows: v.Count, Time: columns.AddTime(v.Stamps(), sendTime)})
		}
		table := &p.Tables[len(p.Tables)-1]
		var channel signal.Channel
		switch {
		case v.text || v.bits > 64 && !v.real:
			channel.Kind = signal.Text
		case (v.bits == 1 || v.event) && !v.real:
			channel.Kind = signal.Flag
		}
		for _, channel.Name = range v.names {
			column := columns.Add(values{v}, channel, sendCell)
			column.Sparse = true
			table.Columns = append(table.Columns, column)
		}
	}
	p.Decode = columns.Decode
}

func sendCell(_ int64, change []byte, sink source.Sink) { source.Cell(change).Send(sink) }
