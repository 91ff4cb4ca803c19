// Package vcd reads value change dumps, as logic simulators and analysers write them (IEEE 1364).
//
// A file is words. Its declarations (declarations.go) give each variable a short code. Stamps
// and changes follow (changes.go), which are sorted into a stream for each code.
package vcd

import (
	"bytes"
	"context"
	"io"
	"math/bits"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// Format is the VCD format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "VCD" }

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool {
	for word := range bytes.FieldsSeq(bytes.TrimPrefix(head, []byte("\ufeff"))) {
		return slices.Contains([]string{"$date", "$version", "$comment", "$timescale", "$scope", "$var", "$attrbegin"}, string(word))
	}
	return false
}

// variable is the changes of one code. It may have several names, as a wire has that passes through modules.
type variable struct {
	source.Stream // of a [source.Cell] for each change
	names         []string
	bits          int
	signed        bool
	// These say what the changes have shown it to hold.
	real, text bool
	stamps     uint64 // a hash of them
}

func (v *variable) add(stamp int64, change source.Cell) error {
	const oddMultiplier = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(v.stamps^uint64(stamp)+1, oddMultiplier)
	v.stamps = high ^ low
	return v.Add(stamp, change)
}

type parser struct {
	*source.Recording
	lines *source.Lines
	rest  string // of the latest line

	unit      stamp.Instant // of the stamps, or zero
	offset    int64         // is added to each stamp
	variables []*variable
	byCode    map[string]*variable
	names     int         // of all variables
	byNumber  []*variable // by [numberOf] their codes, which spares most changes the map
	numbers   cell.Numbers
	now       int64
	cell      source.Cell
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	p := &parser{
		Recording: &source.Recording{Format: "VCD", Size: data.Size(), Gapless: true, Paths: true},
		lines:     &source.Lines{In: source.NewReader(ctx, data), Progress: o.Progress}, byCode: map[string]*variable{}, numbers: cell.Numbers{Mark: '.'},
	}
	err := p.readDeclarations()
	if err == nil {
		err = p.readChanges()
	}
	if p.lines.Err != nil {
		return nil, p.lines.Err
	}
	if err == nil {
		err = p.markEnd()
	}
	if err != nil {
		return nil, err
	}
	p.addTables()
	return p.Recording, nil
}

// word takes the next word, which is "" at the end of the file.
func (p *parser) word() string {
	for {
		if word, rest := source.CutWord(p.rest); word != "" {
			p.rest = rest
			return word
		}
		if !p.lines.Next() {
			p.rest = ""
			return ""
		}
		p.rest = p.lines.Text
	}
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
			p.Tables = append(p.Tables, source.Table{Name: v.names[0], Rows: v.Count, Time: columns.AddTime(&v.Stream, sendTime)})
		}
		table := &p.Tables[len(p.Tables)-1]
		var channel signal.Channel
		switch {
		case v.text || v.bits > 64 && !v.real:
			channel.Kind = signal.Text
		case v.bits == 1 && !v.real:
			channel.Kind = signal.Flag
		}
		for _, channel.Name = range v.names {
			column := columns.Add(&v.Stream, channel, sendCell)
			column.Sparse = true
			table.Columns = append(table.Columns, column)
		}
	}
	p.Decode = columns.Decode
}

func sendCell(_ int64, change []byte, sink source.Sink) { source.Cell(change).Send(sink) }
