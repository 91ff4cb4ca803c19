package mdf

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"zonescope/io/logfile/internal/scale"
	"zonescope/io/logfile/internal/source"
)

// blockV3 reads a block of version 2 or 3: two letters, a size, and then its fields.
func (p *parser) blockV3(at int64, kind string) (fields, error) {
	head, err := p.read(at, 4)
	if err != nil {
		return fields{}, err
	}
	if string(head.bytes[:2]) != kind {
		return fields{}, source.Damaged("there is no %s block at byte %d", kind, at)
	}
	return p.read(at, int64(head.u16(2)))
}

// eachV3 visits a list of blocks.
func (p *parser) eachV3(at int64, kind string, visit func(fields) error) error {
	for at != 0 {
		if err := p.claim(at); err != nil {
			return err
		}
		block, err := p.blockV3(at, kind)
		if err != nil {
			return err
		}
		if err := visit(block); err != nil {
			return err
		}
		at = block.u32(4)
	}
	return nil
}

func (p *parser) textV3(at int64) (string, error) {
	if text, known := p.texts[at]; known || at == 0 {
		return text, nil
	}
	block, err := p.blockV3(at, "TX")
	p.texts[at] = clip(block.text(4, len(block.bytes)))
	return p.texts[at], err
}

func (p *parser) parseV3() error {
	header, err := p.blockV3(headerAt, "HD")
	if err != nil {
		return err
	}
	// Both forms are local time, and writers disagree on the field that gives the zone.
	if nanoseconds := header.u64(164); nanoseconds > 0 {
		p.start = source.Decimal(nanoseconds, 9)
	} else if start, err := time.Parse("02:01:200615:04:05", header.text(18, 18)); err == nil {
		p.start = source.Decimal(start.Unix(), 0)
	}
	return p.eachV3(header.u32(4), "DG", p.dataGroupV3)
}

func (p *parser) dataGroupV3(block fields) error {
	ids := block.u16(22) // none, one byte before each record, or one on either side
	owner := &dataGroup{idSize: min(ids, 1), idTail: min(ids/2, 1)}
	var size int64
	err := p.eachV3(block.u32(8), "CG", func(block fields) error {
		g := &group{owner: owner, id: uint64(block.u16(16)), size: block.u16(20), rows: block.u32(22)}
		owner.groups = append(owner.groups, g)
		size += g.rows * int64(g.size+owner.idSize+owner.idTail)
		if size > p.in.Size() {
			return p.in.Check(0, size)
		}
		comment, _ := p.textV3(block.u32(12)) // a bad comment is no reason to refuse the samples
		table := p.newTable(comment)
		table.Rows = g.rows
		err := p.eachV3(block.u32(8), "CN", func(block fields) error { return p.channelV3(block, g, &table) })
		p.recording.Tables = append(p.recording.Tables, table)
		return err
	})
	if err != nil || size == 0 {
		return err
	}
	if block.u32(16) == 0 {
		return source.Damaged("a group counts records and has no data")
	}
	owner.pieces = []piece{{at: block.u32(16), stored: size, size: size}}
	if err := p.accept(owner.pieces[0]); err != nil {
		return err
	}
	return owner.check()
}

func (p *parser) channelV3(block fields, g *group, table *source.Table) error {
	longName, err := p.textV3(block.u32(218))
	if err != nil {
		return err
	}
	c := &channel{group: g}
	c.Name = cmp.Or(longName, block.text(26, 32))
	c.conversion, c.Unit, err = p.conversionV3(block.u32(8))
	if err != nil {
		return err
	}
	firstBit, kind, master := block.u16(186), block.u16(190), block.u16(24) == 1
	c.field = source.Field{Offset: block.u16(226) + firstBit/8, Shift: firstBit % 8, Bits: block.u16(188), BigEndian: p.bigEndian}
	if 9 <= kind && kind <= 16 { // the first four types, in a byte order of their own
		c.field.BigEndian, kind = kind <= 12, (kind-9)%4
	}
	var obstacle string
	switch {
	case master && c.field.Bits == 0: // the time is virtual, and given by the sampling interval
		c.virtual, c.conversion, c.Unit = true, linear(0, block.float(210)), "s"
	case kind <= 3:
		c.field.Coding = min(source.Coding(kind), source.Float)
	case kind == 7:
		c.text = &textField{}
	case kind == 8:
		obstacle = byteArrays
	default:
		obstacle = fmt.Sprintf("data type %d is not read", kind)
	}
	return p.add(table, c, master, obstacle)
}

// conversionV3 also returns the unit, which this version keeps in the conversion.
func (p *parser) conversionV3(at int64) (*conversion, string, error) {
	if at == 0 {
		return nil, "", nil
	}
	c, known := p.conversions[at]
	if !known {
		block, err := p.blockV3(at, "CC")
		if err != nil {
			return nil, "", err
		}
		c, err = p.parseConversionV3(block)
		if err != nil {
			return nil, "", err
		}
		if hasRange := block.u16(4) != 0; hasRange {
			c.limits = scale.Limits{Min: block.float(6), Max: block.float(14)}
		}
		c.unit, p.conversions[at] = block.text(22, 20), c
	}
	return c.orNil(), c.unit, nil
}

const parametersV3 = 46

func (p *parser) parseConversionV3(block fields) (*conversion, error) {
	kind, count := block.u16(42), block.u16(44)
	var k [7]float64
	copy(k[:], block.floats(parametersV3, len(k)))
	switch kind {
	case 0:
		return linear(k[0], k[1]), nil
	case 1:
		return pointTable(block.floats(parametersV3, 2*count), source.Interpolate), nil
	case 2:
		return pointTable(block.floats(parametersV3, 2*count), below), nil
	case 6:
		return numeric(func(x float64) float64 {
			x -= k[4] + k[5]
			return (k[1] - k[3]*x) / (k[2]*x - k[0])
		}), nil
	case 7:
		return transcendental(k, math.Exp), nil
	case 8:
		return transcendental(k, math.Log), nil
	case 9:
		return rational(k[:]), nil
	case 10:
		return formula(block.text(parametersV3, maxFormula)), nil
	case 11:
		var cases []choice
		for at := parametersV3; len(cases) < count && at+40 <= len(block.bytes); at += 40 {
			cases = append(cases, choice{block.float(at), block.float(at), word(block.text(at+8, 32))})
		}
		return choose(cases, nil), nil
	case 12:
		return p.textRangesV3(block, count)
	case 65535:
		return &conversion{}, nil
	}
	return unsupported(kind), nil
}

// textRangesV3 reads ranges with texts. The first entry is the default, which
// CANape also uses for a formula: {X}*0.5.
func (p *parser) textRangesV3(block fields, count int) (*conversion, error) {
	var cases []choice
	for at := parametersV3; len(cases) < count && at+20 <= len(block.bytes); at += 20 {
		text, err := p.textV3(block.u32(at + 16))
		if err != nil {
			return nil, err
		}
		cases = append(cases, choice{block.float(at), block.float(at + 8), wordOrFormula(text)})
	}
	if len(cases) == 0 {
		return &conversion{}, nil
	}
	return choose(cases[1:], cases[0].then), nil
}

// transcendental is the exponential or the logarithmic conversion, each of which has two forms.
func transcendental(k [7]float64, f func(float64) float64) *conversion {
	if k[3] == 0 {
		return numeric(func(x float64) float64 { return f(((x-k[6])*k[5]-k[2])/k[0]) / k[1] })
	}
	return numeric(func(x float64) float64 { return f((k[2]/(x-k[6])-k[5])/k[3]) / k[4] })
}
