package mdf

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"zonescope/io/logfile/internal/scale"
	"zonescope/io/logfile/internal/source"
)

const (
	// maxDepth bounds the nesting of structures, and of conversions.
	maxDepth = 32
	// maxElements is the largest array whose elements become channels.
	maxElements = 1024

	byteArrays = "byte arrays are not read"
)

// Types of channel.
const (
	fixedChannel = iota
	variableChannel
	masterChannel
	virtualMasterChannel
	syncChannel
	maxLengthChannel
	virtualChannel
)

// channelList reads the channels of a group, or the members of the structure called parent.
func (p *parserV4) channelList(at int64, g groupBlock, table *source.Table, parent string, depth int) error {
	if g.group.variable {
		return nil
	}
	if depth > maxDepth {
		return source.Damaged("its structures are nested more than %d deep", maxDepth)
	}
	return p.each(at, "CN", func(_ int64, b block) error {
		var parts block // an array, or the first member of a structure
		if b.link(1) != 0 {
			var err error
			parts, err = p.block(b.link(1), "")
			if err != nil {
				return err
			}
		}
		c, err := p.channel(b, g)
		if err != nil {
			return err
		}
		c.Name = memberName(parent, c.Name)
		if parts.kind == "CN" {
			return p.channelList(b.link(1), g, table, c.Name, depth+1)
		}
		if isPayload, err := p.notePayload(c, g, b, parts); isPayload || err != nil {
			return err
		}
		obstacle, err := p.readType(c, b)
		switch {
		case err != nil:
			return err
		case obstacle == "" && parts.kind != "":
			return p.array(c, parts, table)
		}
		// An angle or a distance may be the master; it is then a channel like any other.
		master := (b.u8(0) == masterChannel || b.u8(0) == virtualMasterChannel) && b.u8(1) <= 1
		return p.add(table, c, master, obstacle)
	})
}

// memberName is such as left.x. Some writers give a member its whole path, and others only its own name.
func memberName(parent, name string) string {
	parent, _, _ = strings.Cut(parent, `\`) // without its device
	own := parent[strings.LastIndexByte(parent, '.')+1:]
	switch {
	case parent == "" || strings.HasPrefix(name, parent+".") || strings.HasPrefix(name, parent+"["):
		return name
	case strings.HasPrefix(name, own+"."):
		return clip(parent + name[len(own):])
	}
	return clip(parent + "." + name)
}

func (p *parserV4) channel(b block, g groupBlock) (c *channel, err error) {
	const allInvalid, hasInvalidationBit, hasLimits = 1 << 0, 1 << 1, 1 << 4
	c = &channel{group: g.group, field: source.Field{Shift: b.u8(3), Offset: int(b.u32(4)), Bits: int(b.u32(8))}}
	c.Name, err = p.text(b.link(2))
	if err != nil {
		return nil, err
	}
	c.Unit, err = p.text(b.link(6))
	if err != nil {
		return nil, err
	}
	if b.link(4) != 0 {
		conversion, err := p.conversion(b.link(4), 0)
		if err != nil {
			return nil, err
		}
		c.conversion, c.Unit = conversion.orNil(), cmp.Or(c.Unit, conversion.unit)
	}
	c.Origin, err = p.sourceName(cmp.Or(b.link(3), g.link(3)))
	if err != nil {
		return nil, err
	}
	if b.u32(12)&hasLimits != 0 {
		c.limits = scale.Limits{Min: b.float(40), Max: b.float(48)}
	}
	c.neverValid = b.u32(12)&allInvalid != 0
	if bit := b.u32(16); b.u32(12)&hasInvalidationBit != 0 && g.u32(28) > 0 {
		c.invalid = &source.Field{Offset: int(g.u32(24) + bit/8), Shift: int(bit % 8), Bits: 1}
	}
	return c, nil
}

// sourceName is the name of the device that a source block describes.
func (p *parserV4) sourceName(at int64) (string, error) {
	if at == 0 {
		return "", nil
	}
	b, err := p.block(at, "SI")
	if err != nil {
		return "", err
	}
	return p.text(b.link(0))
}

// readType works out how a channel's bytes are read, or why they are not.
func (p *parserV4) readType(c *channel, b block) (obstacle string, err error) {
	kind, dataType := b.u8(0), b.u8(2)
	switch {
	case kind == virtualMasterChannel || kind == virtualChannel:
		c.virtual, c.field = true, source.Field{}
	case dataType == 10:
		return byteArrays, nil
	case dataType == 11 || dataType == 12:
		return "pictures and other media are not read", nil
	case dataType == 15 || dataType == 16:
		return "complex numbers are not read", nil
	case dataType > 10:
		return fmt.Sprintf("data type %d is not read", dataType), nil
	case dataType <= 5 && kind != variableChannel && kind <= syncChannel:
		c.field.Coding, c.field.BigEndian = source.Coding(dataType/2), dataType%2 == 1
	case dataType <= 5 || kind > variableChannel:
		return fmt.Sprintf("channels of type %d with data type %d are not read", kind, dataType), nil
	default:
		return p.readTextType(c, b)
	}
	return "", nil
}

func (p *parserV4) readTextType(c *channel, b block) (obstacle string, err error) {
	c.text = &textField{variable: b.u8(0) == variableChannel}
	switch b.u8(2) {
	case 6:
		c.text.encoding = charmap.Windows1252
	case 8:
		c.text.encoding, c.text.wide = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), true
	case 9:
		c.text.encoding, c.text.wide = unicode.UTF16(unicode.BigEndian, unicode.UseBOM), true
	}
	switch {
	case !c.text.variable:
		return "", nil
	case p.unfinished&staleStringOffset != 0 || !c.field.Readable():
		return "texts whose places were never written are not read", nil
	}
	return p.findStrings(c.text, b)
}

// findStrings finds where a channel of variable length keeps its values.
func (p *parserV4) findStrings(t *textField, b block) (obstacle string, err error) {
	t.group = p.groupsAt[b.link(5)]
	if t.group == nil {
		t.pieces, err = p.pieces(b.link(5))
		return obstacleOf(err)
	}
	return t.group.owner.obstacle, nil
}

// array adds each element of an array as a channel, such as map[2][0].
func (p *parserV4) array(c *channel, b block, table *source.Table) error {
	const dynamicSize, columnsFirst = 1 << 0, 1 << 6
	if b.kind != "CA" || b.link(0) != 0 || b.u8(1) != 0 || b.u32(4)&dynamicSize != 0 {
		return p.add(table, c, false, "arrays that nest, change size or span several records are not read")
	}
	sizes, count := make([]int, min(b.u16(2), maxDepth)), 1
	for i := range sizes {
		sizes[i] = int(min(uint64(b.u64(16+8*i)), maxElements+1))
		count = min(count*sizes[i], maxElements+1)
	}
	if count > maxElements {
		return p.add(table, c, false, fmt.Sprintf("arrays of over %d elements are not read", maxElements))
	}
	if obstacle := c.obstacle(); obstacle != "" {
		return p.add(table, c, false, obstacle)
	}
	for n := range count {
		element := *c
		element.Name += subscripts(n, sizes, b.u32(4)&columnsFirst != 0)
		element.field.Offset += n * int(int32(b.u32(8)))
		if element.field.Offset < 0 {
			return source.Damaged("channel %s lies outside its record", c.Name)
		}
		if c.invalid != nil {
			bit := c.invalid.Shift + n*int(b.u32(12))
			element.invalid = &source.Field{Offset: c.invalid.Offset + bit/8, Shift: bit % 8, Bits: 1}
		}
		if err := p.add(table, &element, false, ""); err != nil {
			return err
		}
	}
	return nil
}

// subscripts names the n-th stored element of an array.
func subscripts(n int, sizes []int, columnsFirst bool) (name string) {
	if columnsFirst {
		for _, size := range sizes {
			name, n = fmt.Sprintf("%s[%d]", name, n%size), n/size
		}
		return name
	}
	for _, size := range slices.Backward(sizes) {
		name, n = fmt.Sprintf("[%d]%s", n%size, name), n/size
	}
	return name
}
