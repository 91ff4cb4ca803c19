package mdf

import (
	"cmp"
	"math"
	"strings"

	"zonescope/io/logfile/internal/can"
	"zonescope/io/logfile/internal/source"
)

// framePrefix starts the names of a CAN frame's parts, as ASAM's standard for bus logging has them.
const framePrefix = "CAN_DataFrame."

// notePayload reports whether a channel holds the bytes of bus frames, and if so marks its group.
// Writers declare them as a byte array of fixed or variable length, an array of numbers, or one number.
func (p *parserV4) notePayload(c *channel, g groupBlock, b, array block) (bool, error) {
	if c.Name != framePrefix+"DataBytes" && (g.u16(16)&busGroup == 0 || !strings.HasSuffix(c.Name, ".DataBytes")) {
		return false, nil
	}
	if array.kind == "CA" {
		c.field.Bits *= int(min(uint64(array.u64(16)), can.MaxPayload))
	}
	if c.field.End() > c.group.size {
		return true, source.Damaged("channel %s lies outside its record", c.Name)
	}
	obstacle := c.group.owner.obstacle
	if b.u8(0) == variableChannel && obstacle == "" {
		if !c.field.Readable() {
			return true, source.Damaged("the places of the frames' bytes have %d bits", c.field.Bits)
		}
		var err error
		c.text = &textField{variable: true}
		obstacle, err = p.findStrings(c.text, b)
		if err != nil {
			return true, err
		}
	}
	if obstacle != "" {
		p.recording.Omit(c.Name, obstacle)
	} else {
		c.group.payload = c
	}
	return true, nil
}

// frameReader makes frames of the records of one group.
type frameReader struct {
	time, id, payload           *channel
	bus, extended, length, code *channel // each may be nil

	strings *source.Reader // the payloads, where they have variable length
	inOrder bool           // their places were never written, so each follows the last
	next    uint64
	row     int64
}

// newFrameReader is nil for a group that does not hold CAN frames.
func (p *parserV4) newFrameReader(g *group, table *source.Table) *frameReader {
	part := func(name string) *channel {
		for _, column := range table.Columns {
			if c := p.channels[column.ID]; c.Name == framePrefix+name && c.text == nil {
				return c
			}
		}
		return nil
	}
	if g.payload == nil || table.Time == nil || part("ID") == nil || p.channels[table.Time.ID].group != g {
		return nil
	}
	return &frameReader{
		time: p.channels[table.Time.ID], id: part("ID"), payload: g.payload,
		bus: part("BusChannel"), extended: part("IDE"), length: part("DataLength"), code: part("DLC"),
		inOrder: p.unfinished&staleStringOffset != 0,
	}
}

// readFrames adds the signals of the file's CAN frames to its tables. Without a database
// it adds their bytes, and the identifiers and flags stay as channels beside them.
func (p *parserV4) readFrames() error {
	readers := map[*group]*frameReader{}
	var tables []source.Table
	for i, g := range p.groups {
		table := &p.recording.Tables[i]
		reader := p.newFrameReader(g.group, table)
		isBus := g.u16(16)&busGroup != 0 || g.group.payload != nil
		switch {
		case isBus && table.Rows == 0: // a logger lists every kind of event that it could record
			continue
		case reader != nil:
			readers[g.group] = reader
			if len(p.dbc) > 0 {
				continue
			}
		case g.group.payload != nil:
			p.recording.Omit(g.group.payload.Name, "of bus frames only the bytes of CAN data frames with their own time and identifier are read")
		}
		tables = append(tables, *table)
	}
	p.recording.Tables = tables
	if len(readers) == 0 {
		return nil
	}
	traffic, err := can.NewTraffic(p.dbc)
	if err != nil {
		return err
	}
	for _, owner := range p.owners {
		if err := p.addFrames(owner, readers, traffic); err != nil {
			return err
		}
	}
	if err := traffic.Sort(p.ctx); err != nil { // frames of one identifier may lie in several groups
		return err
	}
	return traffic.AddTo(p.ctx, p.recording, p.start, len(p.channels))
}

func (p *parserV4) addFrames(owner *dataGroup, readers map[*group]*frameReader, traffic *can.Traffic) (err error) {
	var left int64
	for _, g := range owner.groups {
		r := readers[g]
		if r == nil {
			continue
		}
		left += g.rows
		if r.payload.text != nil {
			r.strings, err = p.readPayloads(r.payload.text)
			if err != nil {
				return err
			}
		}
	}
	if left == 0 {
		return nil
	}
	var frame can.Frame
	walkErr := p.walk(p.ctx, owner, func(g *group, records []byte, n int) bool {
		r := readers[g]
		for i := 0; r != nil && i < n && r.row < g.rows && err == nil; i++ {
			if err = r.read(records[i*g.size:], &frame); err == nil {
				err = traffic.Add(&frame)
			}
			r.row, left = r.row+1, left-1
		}
		return err == nil && left > 0
	})
	for _, g := range owner.groups {
		delete(readers, g) // and with it the payloads
	}
	if walkErr == nil && err == nil && left > 0 {
		return missingRecords(left)
	}
	return cmp.Or(walkErr, err)
}

// readPayloads counts the reading against the limit on unpacking, as many groups may claim the same bytes.
func (p *parserV4) readPayloads(t *textField) (*source.Reader, error) {
	if t.group != nil {
		p.unpacked += totalSize(t.group.owner.pieces) / 8
		if p.unpacked > source.MaxUnpacked(p.in.Size()) {
			return nil, source.Damaged("far more groups of frames share their records than any logger has buses")
		}
	}
	return p.readStrings(p.ctx, t)
}

func (r *frameReader) read(record []byte, f *can.Frame) error {
	const longestStandard, maxSeconds = 0x7FF, 9e9
	seconds := r.number(r.time, record)
	if !(math.Abs(seconds) < maxSeconds) {
		return source.Damaged("a frame has the time %v", seconds)
	}
	time := source.FromFloat(seconds).Round(9)
	f.Time, f.Bus, f.ID = time.Sec*1e9+time.Atto/1e9, uint16(r.number(r.bus, record)), uint32(r.number(r.id, record))
	f.Extended = f.ID > longestStandard || r.number(r.extended, record) != 0

	f.Data = record[r.payload.field.Offset:r.payload.field.End()]
	if r.payload.text != nil {
		if !r.inOrder {
			r.next = r.payload.field.Raw(record)
		}
		data, length, err := stringAt(r.strings, r.next)
		if err != nil {
			return err
		}
		f.Data, r.next = data, r.next+uint64(lengthSize+length)
	}
	size := can.MaxPayload
	switch {
	case r.length != nil:
		size = int(uint8(r.number(r.length, record)))
	case r.code != nil:
		size = can.PayloadSize(int(uint8(r.number(r.code, record))))
	}
	f.Data = f.Data[:min(size, len(f.Data), can.MaxPayload)]
	return nil
}

// number is a channel's value in the current record, or 0 if there is no channel.
func (r *frameReader) number(c *channel, record []byte) float64 {
	if c == nil {
		return 0
	}
	value := float64(r.row)
	if !c.virtual {
		value = c.field.Number(record)
	}
	return c.conversion.apply(value, c.field.Coding != source.Float)
}
