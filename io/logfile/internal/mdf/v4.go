package mdf

import (
	"cmp"
	"encoding/xml"
	"slices"
	"time"

	"zonescope/io/logfile/internal/source"
)

// unfinished says what the writer of an unclosed file had yet to put right.
type unfinished uint8

const (
	staleCounts       unfinished = 1 << 0
	staleLastBlock    unfinished = 1 << 2
	staleLastList     unfinished = 1 << 4
	staleStringOffset unfinished = 1 << 6
)

// parserV4 reads the tree of version 4.
type parserV4 struct {
	*parser
	unfinished unfinished
	groupsAt   map[int64]*group
	masters    map[int64]*source.Column // by the position of their group
	positions  []int64                  // of the blocks read so far
	owners     []*dataGroup
	groups     []groupBlock
}

// block is a block of version 4: a header, links, and then fields.
type block struct {
	fields
	kind  string
	links fields
}

func (b block) link(i int) int64 { return b.links.u64(8 * i) }
func (b block) linkCount() int   { return len(b.links.bytes) / 8 }

const headerSize = 24

// header reads a block's kind, its size and its number of links.
func (p *parserV4) header(at int64) (kind string, size, links int64, err error) {
	raw, err := p.in.Bytes(at, headerSize)
	if err != nil {
		return "", 0, 0, err
	}
	head := fields{bytes: raw}
	kind, size, links = string(raw[2:4]), head.u64(8), head.u64(16)
	if string(raw[:2]) != "##" || size < headerSize || links < 0 || links > (size-headerSize)/8 {
		return "", 0, 0, source.Damaged("there is no block at byte %d", at)
	}
	p.positions = append(p.positions, at)
	return kind, size, links, nil
}

// block reads a block, which must be of the given kind unless that is "".
func (p *parserV4) block(at int64, want string) (block, error) {
	kind, size, links, err := p.header(at)
	if err != nil {
		return block{}, err
	}
	if want != "" && kind != want {
		return block{}, source.Damaged("there is no %s block at byte %d", want, at)
	}
	body, err := p.read(at+headerSize, size-headerSize)
	if err != nil {
		return block{}, err
	}
	return block{kind: kind, links: fields{bytes: body.bytes[:8*links]}, fields: fields{bytes: body.bytes[8*links:]}}, nil
}

// each visits a list of blocks.
func (p *parserV4) each(at int64, kind string, visit func(at int64, b block) error) error {
	for at != 0 {
		if err := p.claim(at); err != nil {
			return err
		}
		b, err := p.block(at, kind)
		if err != nil {
			return err
		}
		if err := visit(at, b); err != nil {
			return err
		}
		at = b.link(0)
	}
	return nil
}

// text reads a plain text, or the text within XML metadata.
func (p *parserV4) text(at int64) (string, error) {
	if text, known := p.texts[at]; known || at == 0 {
		return text, nil
	}
	b, err := p.block(at, "")
	if err != nil {
		return "", err
	}
	text := b.text(0, len(b.bytes))
	var metadata struct{ TX string }
	switch {
	case b.kind == "MD" && xml.Unmarshal([]byte(text), &metadata) == nil:
		text = source.Name([]byte(metadata.TX))
	case b.kind != "MD" && b.kind != "TX":
		return "", source.Damaged("there is no text at byte %d", at)
	}
	p.texts[at] = clip(text)
	return p.texts[at], nil
}

// groupBlock is a channel group whose channels are yet to be read.
type groupBlock struct {
	block
	at    int64
	group *group
}

// parse reads all groups before any channel, since a channel may refer to another
// group. The rows come last: in an unclosed file they end where another block starts.
func (p *parserV4) parse() error {
	header, err := p.block(headerAt, "HD")
	if err != nil {
		return err
	}
	p.readStart(header)
	if err := p.each(header.link(0), "DG", p.dataGroup); err != nil {
		return err
	}
	for _, g := range p.groups {
		if err := p.table(g); err != nil {
			return err
		}
	}
	slices.Sort(p.positions)
	for _, owner := range p.owners {
		if err := p.checkRecords(owner); err != nil {
			return err
		}
	}
	p.finishTables()
	return p.readFrames()
}

func (p *parserV4) dataGroup(_ int64, b block) (err error) {
	owner := &dataGroup{idSize: b.u8(0)}
	p.owners = append(p.owners, owner)
	owner.pieces, err = p.pieces(b.link(2))
	owner.obstacle, err = obstacleOf(err)
	if err != nil {
		return err
	}
	return p.each(b.link(1), "CG", func(at int64, b block) error {
		g := &group{owner: owner, id: uint64(b.u64(0)), rows: b.u64(8), variable: b.u16(16)&variableGroup != 0}
		if !g.variable {
			g.size = int(b.u32(24) + b.u32(28))
		}
		owner.groups, p.groups, p.groupsAt[at] = append(owner.groups, g), append(p.groups, groupBlock{b, at, g}), g
		return nil
	})
}

func (p *parserV4) finishTables() {
	for i, g := range p.groups {
		table, flags := &p.recording.Tables[i], g.u16(16)
		if master := p.groupsAt[g.link(6)]; flags&remoteMaster != 0 && master != nil && master.rows == g.group.rows {
			table.Time = cmp.Or(table.Time, p.masters[g.link(6)])
		}
		if len(table.Columns) > 0 {
			table.Rows = g.group.rows
		}
	}
}

// Flags of a channel group.
const (
	variableGroup = 1 << 0
	busGroup      = 1 << 1
	remoteMaster  = 1 << 3
)

func (p *parserV4) readStart(header block) {
	const zoneIsValid = 1 << 1
	if nanoseconds := header.u64(0); nanoseconds > 0 {
		p.start = source.Decimal(nanoseconds, 9)
	}
	if header.u8(12)&zoneIsValid != 0 {
		minutes := int(int16(header.u16(8))) + int(int16(header.u16(10)))
		p.recording.Zone = time.FixedZone("", 60*minutes)
	}
}

func (p *parserV4) table(g groupBlock) error {
	name, err := p.text(g.link(2))
	if err != nil {
		return err
	}
	table := p.newTable(name)
	if err := p.channelList(g.link(1), g, &table, "", 0); err != nil {
		return err
	}
	p.masters[g.at] = table.Time
	p.recording.Tables = append(p.recording.Tables, table)
	return nil
}
