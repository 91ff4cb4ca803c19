// Package mdf reads ASAM MDF files of versions 2, 3 and 4.
//
// An MDF file is a tree of blocks that link to each other by position. A data
// group owns a stream of records. Each of its channel groups describes one kind
// of record, and each channel a field of that record and the conversion from raw
// to physical values. The versions differ in how the tree is written (v3.go,
// v4.go); both are parsed into the types of this file, and decoded alike.
package mdf

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/scale"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// Format is the MDF format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "MDF" }

const (
	finishedMark   = "MDF     "
	unfinishedMark = "UnFinMF "
	headerAt       = 64
)

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool {
	// The version rules out a text log whose first column is called MDF.
	marked := bytes.HasPrefix(head, []byte(finishedMark)) || bytes.HasPrefix(head, []byte(unfinishedMark))
	return marked && (len(head) < 10 || '1' <= head[8] && head[8] <= '9' && head[9] == '.')
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	f := &file{data: data}
	p := &parser{
		file: f, ctx: ctx, dbc: o.DBC, in: source.NewReader(ctx, data), recording: &source.Recording{Size: data.Size(), Decode: f.decode},
		claimed: map[int64]bool{}, texts: map[int64]string{}, conversions: map[int64]*conversion{}, names: map[naming]signal.Names{},
		budget: 4*data.Size() + 1<<20,
	}
	if err := p.parse(); err != nil {
		return nil, err
	}
	return p.recording, nil
}

// file is what decoding needs to know.
type file struct {
	data     *io.SectionReader
	channels []*channel // by the ID of their column
}

// dataGroup is a stream of records.
type dataGroup struct {
	pieces   []piece
	idSize   int // the bytes before each record that name its group
	idTail   int // those after it
	groups   []*group
	obstacle string // why the records cannot be read
}

// group is the records of one kind.
type group struct {
	owner    *dataGroup
	id       uint64
	rows     int64
	size     int      // of a record, with its invalidation bits
	payload  *channel // of the bus frames that the records are, or nil
	variable bool     // each record gives its own size; they are another group's strings
}

// channel is a field of a group's records.
type channel struct {
	source.Column
	group      *group
	field      source.Field
	virtual    bool          // the raw value is the record's number
	invalid    *source.Field // the bit that marks a sample as invalid
	neverValid bool
	conversion *conversion  // nil for none
	limits     scale.Limits // of the physical values
	text       *textField   // nil for numbers
}

// parser reads the tree of blocks.
type parser struct {
	*file
	ctx       context.Context
	in        *source.Reader
	recording *source.Recording
	dbc       []string
	start     stamp.Instant
	bigEndian bool

	claimed     map[int64]bool
	texts       map[int64]string
	conversions map[int64]*conversion
	names       map[naming]signal.Names
	named       int   // entries of tables of words so far
	budget      int64 // bytes of blocks yet to be read; overlapping blocks exhaust it
	unpacked    int64 // bytes of records and strings so far
}

func (p *parser) parse() error {
	id, err := p.in.Bytes(0, headerAt)
	if err != nil {
		return err
	}
	version := source.Name(id[8:16])
	p.recording.Format = "MDF " + version
	switch id[8] {
	case '2', '3':
		p.bigEndian = id[24] != 0 || id[25] != 0
		return p.parseV3()
	case '4':
		var open unfinished
		if string(id[:8]) == unfinishedMark {
			open = unfinished(id[60])
			p.recording.Warn("the recording was not closed properly; it is read as far as it is whole")
		}
		return (&parserV4{parser: p, unfinished: open, groupsAt: map[int64]*group{}, masters: map[int64]*source.Column{}}).parse()
	}
	return fmt.Errorf("MDF version %q is not read; versions 2 to 4 are", version)
}

// claim fails on the second call for a block. The tree's own links lead to each
// block once, so that is a circle, or a way to make a small file hold endless data.
func (p *parser) claim(at int64) error {
	if p.claimed[at] {
		return source.Damaged("its links lead to the block at byte %d twice", at)
	}
	p.claimed[at] = true
	return nil
}

// read returns a copy of a block's bytes.
func (p *parser) read(at, size int64) (fields, error) {
	raw, err := p.in.Bytes(at, size)
	if err != nil {
		return fields{}, err
	}
	p.budget -= size
	if p.budget < 0 {
		return fields{}, source.Damaged("its blocks overlap")
	}
	return fields{bytes.Clone(raw), p.bigEndian}, nil
}

// register makes a channel decodable, and returns its column.
func (p *parser) register(c *channel) (source.Column, error) {
	if len(p.channels) >= source.MaxChannels {
		return source.Column{}, source.ErrTooManyChannels
	}
	if !c.virtual && c.field.End() > c.group.size || c.invalid != nil && c.invalid.End() > c.group.size {
		return source.Column{}, source.Damaged("channel %s lies outside its record", c.Name)
	}
	// INCA and CANape write name\device.
	if name, device, found := strings.Cut(c.Name, `\`); found && name != "" {
		c.Name, c.Origin = name, device
	}
	if c.text != nil {
		c.Kind, c.Unit = signal.Text, ""
	} else if c.conversion != nil && c.conversion.hasWords {
		var err error
		c.Names, err = p.namesOf(c)
		if err != nil {
			return source.Column{}, err
		}
		if slices.Contains(c.Names.Words(), c.Unit) { // CANape leaves a word in the unit of the channel or of its table
			c.Unit = ""
		}
	}
	if c.conversion.onlyNames() {
		c.conversion = nil
	}
	c.Single = c.field.Coding == source.Float && c.field.Bits == 32 && c.conversion == nil
	c.ID = len(p.channels)
	p.channels = append(p.channels, c)
	return c.Column, nil
}

// obstacle is why a channel cannot be read, or "".
func (c *channel) obstacle() string {
	switch {
	case c.group.owner.obstacle != "":
		return c.group.owner.obstacle
	case c.conversion != nil && c.conversion.obstacle != "":
		return c.conversion.obstacle
	case c.text == nil && !c.virtual && !c.field.Readable():
		return fmt.Sprintf("numbers of %d bits are not read", c.field.Bits)
	}
	return ""
}

// add puts a channel into its table, or notes the obstacle to it.
func (p *parser) add(table *source.Table, c *channel, master bool, obstacle string) error {
	if obstacle == "" {
		obstacle = c.obstacle()
	}
	if obstacle != "" {
		p.recording.Omit(c.Name, obstacle)
		return nil
	}
	column, err := p.register(c)
	if master && table.Time == nil && column.Kind == signal.Number {
		column.Unit = cmp.Or(column.Unit, "s") // a name such as time_10ms gives the rate, not the unit
		table.Time = &column
	} else {
		table.Columns = append(table.Columns, column)
	}
	return err
}

// newTable starts the table of a group. Without a name it is known by its number.
func (p *parser) newTable(name string) source.Table {
	if name == "" || len(name) > 40 || strings.ContainsAny(name, "<\n") {
		name = fmt.Sprint("group", len(p.recording.Tables)+1)
	}
	return source.Table{Name: name, Zero: p.start}
}
