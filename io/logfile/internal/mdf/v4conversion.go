package mdf

import (
	"zonescope/io/logfile/internal/scale"
	"zonescope/io/logfile/internal/source"
)

// conversion reads a conversion, or a text that stands in the place of one.
// Many channels may share it.
func (p *parserV4) conversion(at int64, depth int) (*conversion, error) {
	if c, known := p.conversions[at]; known {
		return c, nil
	}
	if depth > maxDepth {
		return nil, source.Damaged("the conversion at byte %d refers to itself", at)
	}
	b, err := p.block(at, "CC")
	if err != nil {
		return nil, err
	}
	c, err := p.parseConversion(b, depth)
	if err != nil {
		return nil, err
	}
	const hasRange = 1 << 1
	if b.u16(2)&hasRange != 0 {
		c.limits = scale.Limits{Min: b.float(8), Max: b.float(16)}
	}
	p.conversions[at] = c
	c.unit, err = p.text(b.link(1))
	return c, err
}

// firstReference is the first link of a conversion to its texts and parts.
const firstReference = 4

func (p *parserV4) parseConversion(b block, depth int) (*conversion, error) {
	kind, values := b.u8(0), b.floats(24, b.u16(6))
	switch {
	case kind == 0:
		return &conversion{}, nil
	case kind == 1 && len(values) >= 2:
		return linear(values[0], values[1]), nil
	case kind == 2 && len(values) >= 6:
		return rational(values), nil
	case kind == 3:
		text, err := p.text(b.link(firstReference))
		return formula(text), err
	case kind == 4:
		return pointTable(values, source.Interpolate), nil
	case kind == 5:
		return pointTable(values, nearest), nil
	case kind == 6 && len(values)%3 == 1:
		var choices []choice
		for ; len(values) > 1; values = values[3:] {
			choices = append(choices, choice{values[0], values[1], constant(values[2])})
		}
		return choose(choices, constant(values[0])), nil
	case kind == 7:
		return p.textTable(b, values, 1, depth)
	case kind == 8:
		return p.textTable(b, values, 2, depth)
	case kind == 9 || kind == 10:
		return &conversion{obstacle: "conversions of texts are not read"}, nil
	case kind == 11: // a text for each flag of a status word; its number serves conditions better
		return &conversion{}, nil
	}
	return unsupported(kind), nil
}

func constant(value float64) *conversion { return numeric(func(float64) float64 { return value }) }

// textTable reads choices whose keys have one value each, or a range's two.
func (p *parserV4) textTable(b block, keys []float64, keySize, depth int) (*conversion, error) {
	choices := make([]choice, len(keys)/keySize)
	for i := range choices {
		then, err := p.outcome(b.link(firstReference+i), depth)
		if err != nil {
			return nil, err
		}
		choices[i] = choice{keys[keySize*i], keys[keySize*(i+1)-1], then}
	}
	otherwise, err := p.outcome(b.link(firstReference+len(choices)), depth)
	return choose(choices, otherwise), err
}

// outcome reads what a choice leads to: a text, another conversion or nothing.
func (p *parserV4) outcome(at int64, depth int) (*conversion, error) {
	if at == 0 {
		return nil, nil
	}
	kind, _, _, err := p.header(at)
	if err != nil {
		return nil, err
	}
	if kind == "CC" {
		return p.conversion(at, depth+1)
	}
	text, err := p.text(at)
	return word(text), err
}
