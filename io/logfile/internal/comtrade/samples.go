package comtrade

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"

	"zonescope/internal/store"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

// coding is how a sample is stored: its number in 4 bytes, its stamp, a value for each analog
// channel, and a bit for each digital one in words of 16. Text is converted to this form.
type coding struct {
	stamp, value source.Field
	missing      float64 // the stored number that stands for no value
}

var codings = map[string]coding{
	"ASCII":    {source.Field{Offset: 4, Bits: 64, Coding: source.Float}, source.Field{Bits: 64, Coding: source.Float}, 99999},
	"BINARY":   {source.Field{Offset: 4, Bits: 32}, source.Field{Bits: 16, Coding: source.Signed}, math.MinInt16},
	"BINARY32": {source.Field{Offset: 4, Bits: 32}, source.Field{Bits: 32, Coding: source.Signed}, math.MinInt32},
	"FLOAT32":  {source.Field{Offset: 4, Bits: 32}, source.Field{Bits: 32, Coding: source.Float}, -math.MaxFloat32},
}

// valueAt is the offset of an analog channel's value. The digital channels follow the last.
func (c *config) valueAt(channel int) int {
	form := codings[c.coding]
	return form.stamp.End() + channel*form.value.End()
}

func (c *config) sampleSize() int { return c.valueAt(len(c.analog)) + (len(c.digital)+15)/16*2 }

// readSamples gives the samples of a data file.
func (c *config) readSamples(lines *source.Lines, data *io.SectionReader) (*source.Records, error) {
	records := &source.Records{Data: io.NewSectionReader(data, lines.At, data.Size()-lines.At), Size: int64(c.sampleSize())}
	if c.coding == "ASCII" {
		converted, err := c.convertText(lines)
		records.Data = converted.Section()
		return records, err
	}
	if records.Count() < 2 {
		return records, nil
	}
	// A data file has no mark, so only the numbers of its samples show whether it fits.
	raw, err := lines.In.Bytes(lines.At, 2*records.Size)
	if err == nil && binary.LittleEndian.Uint32(raw[records.Size:])-binary.LittleEndian.Uint32(raw) > 1 {
		err = source.Damaged("the data do not have the %d analog and %d digital channels in %s that the configuration states", len(c.analog), len(c.digital), c.coding)
	}
	return records, err
}

func (c *config) convertText(lines *source.Lines) (*store.Spool, error) {
	converted, sample := &store.Spool{}, make([]byte, c.sampleSize())
	bits, fields, numbers := sample[c.valueAt(len(c.analog)):], 2+len(c.analog)+len(c.digital), cell.Numbers{Mark: '.'}
	for lines.Next() {
		rest := lines.Text
		if rest == "" {
			continue
		}
		clear(bits)
		for i := range fields {
			text, after, more := cutField(rest)
			if !more && i < fields-1 && lines.Open {
				return converted, fmt.Errorf("%w: it ends within line %d of the data", source.ErrCutShort, lines.Number)
			} else if !more && i < fields-1 || i == fields-1 && after != "" {
				return converted, lines.Damaged("of the data does not have the %d fields that the configuration states", fields)
			}
			text, rest = strings.TrimSpace(text), after
			switch digital := i - 2 - len(c.analog); {
			case i == 0:
			case digital < 0:
				value, ok := numbers.Float(text)
				if text == "" {
					value = math.NaN()
				} else if !ok {
					return converted, lines.Damaged("of the data has %s in the place of a number", guess.Quote(text))
				}
				binary.LittleEndian.PutUint64(sample[4+8*(i-1):], math.Float64bits(value))
			case text == "1":
				bits[digital/8] |= 1 << (digital % 8)
			case text != "0":
				return converted, lines.Damaged("of the data has %s in the place of 0 or 1", guess.Quote(text))
			}
		}
		if _, err := converted.Write(sample); err != nil {
			return converted, err
		}
	}
	return converted, lines.Err
}

// cutField is [strings.Cut] at a comma, and faster for so few bytes.
func cutField(line string) (field, rest string, found bool) {
	for i := range len(line) {
		if line[i] == ',' {
			return line[:i], line[i+1:], true
		}
	}
	return line, "", false
}

// sendAnalog is the sender of an analog channel.
func (c *config) sendAnalog(channel int) source.Sender {
	a, field, missing := c.analog[channel], codings[c.coding].value, codings[c.coding].missing
	field.Offset = c.valueAt(channel)
	if c.coding == "ASCII" && c.revision == "1991" {
		missing = 999999
	}
	if c.coding == "ASCII" && a.greatest > missing {
		missing = math.NaN()
	}
	return func(_ int64, sample []byte, sink source.Sink) {
		stored := field.Number(sample)
		if stored == missing {
			stored = math.NaN()
		}
		sink.Float(float64(a.factor*stored) + a.offset) // the conversion forbids a fused operation, which would round otherwise
	}
}

// sendDigital is the sender of a digital channel.
func (c *config) sendDigital(channel int) source.Sender {
	at := c.valueAt(len(c.analog)) + channel/8
	return func(_ int64, sample []byte, sink source.Sink) { sink.Int(int64(sample[at] >> (channel % 8) & 1)) }
}
