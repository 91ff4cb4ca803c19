package comtrade

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"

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

// The fields of a sample are its number, its stamp, and then the analog and the digital channels.
const stampField, firstChannel = 1, 2

func (c *config) fields() int { return firstChannel + len(c.analog) + len(c.digital) }

// readSamples gives the samples that start at a place of a file, and their number.
func (c *config) readSamples(ctx context.Context, data *io.SectionReader, start int64, o *source.Options) (_ source.Rows, count int64, err error) {
	if c.coding == "ASCII" {
		text := &sampleText{c, data, start}
		count, err = text.count(ctx, o)
		return &source.TextRows{Count: count, Fields: c.fields(), Parse: text.parse}, count, err
	}
	records := &source.Records{Data: io.NewSectionReader(data, start, data.Size()-start), Size: int64(c.sampleSize())}
	if records.Count() < 2 {
		return records, records.Count(), nil
	}
	// A data file has no mark, so only the numbers of its samples show whether it fits.
	raw, err := source.NewReader(ctx, data).Bytes(start, 2*records.Size)
	if err == nil && binary.LittleEndian.Uint32(raw[records.Size:])-binary.LittleEndian.Uint32(raw) > 1 {
		err = source.Damaged("the data do not have the %d analog and %d digital channels in %s that the configuration states", len(c.analog), len(c.digital), c.coding)
	}
	return records, records.Count(), err
}

// sampleText is samples in ASCII, a line for each.
type sampleText struct {
	*config
	data  *io.SectionReader
	start int64
}

// eachLine visits up to count lines that are not blank, each with the place after it.
func (t *sampleText) eachLine(in *source.Reader, count int64, visit func(line []byte, next int64) error) error {
	for at := t.start; count > 0; {
		block, err := in.Block(at)
		if len(block) == 0 {
			return err
		}
		for line := range bytes.Lines(block) {
			at += int64(len(line))
			for len(line) > 0 && line[len(line)-1] <= ' ' {
				line = line[:len(line)-1]
			}
			if len(line) == 0 || count == 0 {
				continue
			}
			if err := visit(line, at); err != nil {
				return err
			}
			count--
		}
	}
	return nil
}

// count also checks that each line has all its fields.
func (t *sampleText) count(ctx context.Context, o *source.Options) (count int64, err error) {
	in, comma := source.NewReader(ctx, t.data), []byte{','}
	err = t.eachLine(in, math.MaxInt64, func(line []byte, next int64) error {
		count++
		if count%(1<<12) == 0 {
			o.Tell(next, in.Size())
		}
		switch fields := 1 + bytes.Count(line, comma); {
		case fields == t.fields() || fields == t.fields()+1 && bytes.HasSuffix(line, comma):
			return nil
		case fields < t.fields() && next == in.Size():
			return fmt.Errorf("%w: it ends within line %d of the data", source.ErrCutShort, in.LineAt(next-1))
		}
		return in.DamagedAt(next-1, "of the data does not have the %d fields that the configuration states", t.fields())
	})
	return count, err
}

// parse serves as [source.TextRows.Parse].
func (t *sampleText) parse(ctx context.Context, count int64, fields []int, visit func(int64, []byte)) error {
	in, sample, index := source.NewReader(ctx, t.data), make([]byte, t.sampleSize()), int64(0)
	bits, firstDigital := sample[t.valueAt(len(t.analog)):], firstChannel+len(t.analog)
	return t.eachLine(in, count, func(line []byte, next int64) error {
		clear(bits)
		at, reached := 0, 0
		for _, field := range fields {
			for ; reached < field && at < len(line); at++ {
				if line[at] == ',' {
					reached++
				}
			}
			from := at
			for at < len(line) && line[at] != ',' {
				at++
			}
			switch text, digital := bytes.TrimSpace(line[from:at]), field-firstDigital; {
			case field < stampField:
			case digital < 0:
				value, ok := source.ParseFloat(text) // which gives NaN for an empty field
				if !ok && len(text) > 0 {
					return in.DamagedAt(next-1, "of the data has %s in the place of a number", guess.Quote(string(text)))
				}
				binary.LittleEndian.PutUint64(sample[4+8*(field-stampField):], math.Float64bits(value))
			case string(text) == "1":
				bits[digital/8] |= 1 << (digital % 8)
			case string(text) != "0":
				return in.DamagedAt(next-1, "of the data has %s in the place of 0 or 1", guess.Quote(string(text)))
			}
		}
		visit(index, sample)
		index++
		return nil
	})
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
