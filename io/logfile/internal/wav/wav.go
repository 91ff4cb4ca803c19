// Package wav reads WAV files with integer or float samples.
//
// A file is a run of chunks, each with a name and a size. One describes the
// samples and one holds them: frames of one sample for each channel.
package wav

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// Format is the WAV format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "WAV" }

const (
	headerSize, chunkHeaderSize = 12, 8
	// maxChunks bounds the chunks before the samples. Files have a handful.
	maxChunks = 10_000
)

// Recognize implements [source.Format]. RIFX is the big-endian kind, and RF64 and BW64 are for over 4 GiB.
func (Format) Recognize(head []byte) bool {
	if len(head) < headerSize || string(head[8:12]) != "WAVE" {
		return false
	}
	kind := string(head[:4])
	return kind == "RIFF" || kind == "RIFX" || kind == "RF64" || kind == "BW64"
}

// file is what decoding needs to know.
type file struct {
	order binary.ByteOrder

	channels, rate int64
	sample         source.Field // of the first channel
	frameSize      int64
	at, size       int64 // of the samples
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, _ source.Options) (*source.Recording, error) {
	f, columns := &file{order: binary.LittleEndian}, &source.RowColumns{}
	recording := &source.Recording{Format: "WAV", Size: data.Size(), Decode: columns.Decode}
	if err := f.readChunks(source.NewReader(ctx, data), recording); err != nil {
		return nil, err
	}
	step, _ := stamp.Rate(strconv.FormatInt(f.rate, 10)) // the rate is a positive number
	frames := &source.Records{Data: io.NewSectionReader(data, f.at, f.size), Size: f.frameSize}
	table := source.Table{Rows: frames.Count(), Grid: &source.Grid{Step: step}}
	for i := range int(f.channels) {
		table.Columns = append(table.Columns, columns.Add(frames, signal.Channel{Name: fmt.Sprint("ch", i+1)}, f.sender(i)))
	}
	recording.Tables = []source.Table{table}
	return recording, nil
}

func (f *file) readChunks(in *source.Reader, recording *source.Recording) error {
	header, err := in.Bytes(0, headerSize)
	if err != nil {
		return err
	}
	if string(header[:4]) == "RIFX" {
		f.order = binary.BigEndian
	}
	var longSize int64 // that of the samples, where the chunk's own 32 bits are too few
	at := int64(headerSize)
	for range maxChunks {
		header, err = in.Bytes(at, chunkHeaderSize)
		if err != nil {
			return err
		}
		name, size := string(header[:4]), int64(f.order.Uint32(header[4:]))
		at += chunkHeaderSize
		if name == "data" {
			if size == math.MaxUint32 && longSize > 0 {
				size = longSize
			}
			return f.placeSamples(at, size, in, recording)
		}
		const usedOfChunk = 40
		body, err := in.Bytes(at, min(size, usedOfChunk))
		switch {
		case err != nil:
			return err
		case name == "ds64" && size >= 16:
			longSize = int64(f.order.Uint64(body[8:]))
		case name == "fmt ":
			if err := f.readFormat(body); err != nil {
				return err
			}
		}
		// A chunk of odd size is followed by a zero, which some writers forget.
		at += size
		if size%2 == 1 {
			if pad, err := in.Bytes(at, 1); err == nil && pad[0] < 'A' {
				at++
			}
		}
	}
	return source.Damaged("there are no samples in its first %d chunks", maxChunks)
}

// The codes of the sample formats.
const (
	integerSamples = 1
	floatSamples   = 3
	extensible     = 0xFFFE // the true code is the start of a GUID further on
)

func (f *file) readFormat(body []byte) error {
	if len(body) < 16 {
		return source.Damaged("its format chunk has only %d bytes", len(body))
	}
	code, bits := uint32(f.order.Uint16(body)), int64(f.order.Uint16(body[14:]))
	f.channels, f.rate, f.frameSize = int64(f.order.Uint16(body[2:])), int64(f.order.Uint32(body[4:])), int64(f.order.Uint16(body[12:]))
	if code == extensible && len(body) >= 28 {
		code = f.order.Uint32(body[24:])
	}
	if code != integerSamples && code != floatSamples {
		return fmt.Errorf("its samples are compressed (format %#x), which is not read: convert it to PCM or float", code)
	}
	if f.channels == 0 || f.rate == 0 || bits == 0 || f.frameSize%f.channels != 0 || 8*f.frameSize < bits*f.channels {
		return source.Damaged("it claims %d channels of %d bits in frames of %d bytes, at %d Hz", f.channels, bits, f.frameSize, f.rate)
	}
	// A sample of 12 or 20 bits lies at the top of its bytes, so all of them can be read as one number.
	f.sample = source.Field{Bits: int(8 * f.frameSize / f.channels), Coding: source.Signed, BigEndian: f.order == binary.BigEndian}
	switch {
	case code == floatSamples:
		f.sample.Coding = source.Float
	case f.sample.Bits == 8:
		f.sample.Coding = source.Unsigned
	}
	if !f.sample.Readable() {
		return fmt.Errorf("samples of %d bits are not read", f.sample.Bits)
	}
	return nil
}

// placeSamples checks the size that the chunk of samples claims.
func (f *file) placeSamples(at, size int64, in *source.Reader, recording *source.Recording) error {
	// A recorder writes 0 or about the greatest size until it closes the file. Others count the header in by mistake.
	const placeholder, headerAtMost = 0x7FFF0000, 64
	if f.frameSize == 0 {
		return source.Damaged("its samples come before their format")
	}
	left := in.Size() - at
	f.at, f.size = at, min(size, left)
	switch {
	case size == 0 && left > 0 && !startsChunk(in, at), size > left && placeholder <= size && size <= math.MaxUint32:
		f.size = left
		recording.Warn("the recording was not closed properly; it is read as far as it is whole")
	case size > left+headerAtMost:
		return fmt.Errorf("%w: it has %d of its %d bytes of samples", source.ErrCutShort, left, size)
	case size > left:
		recording.Warn("the last %d bytes of samples are missing", size-left)
	}
	return nil
}

// startsChunk reports whether a chunk's name stands at a place, as after an empty chunk of samples.
func startsChunk(in *source.Reader, at int64) bool {
	name, err := in.Bytes(at, 4)
	return err == nil && !bytes.ContainsFunc(name, func(r rune) bool { return r != ' ' && (r < '0' || r > 'z') })
}

// sender gives the samples of a channel, with full scale as 1.
func (f *file) sender(channel int) source.Sender {
	sample, zero, unit := f.sample, 0.0, 1.0
	sample.Offset = channel * sample.Bits / 8
	if sample.Coding != source.Float {
		unit = math.Ldexp(1, 1-sample.Bits)
	}
	if sample.Coding == source.Unsigned {
		zero = 128
	}
	return func(_ int64, frame []byte, sink source.Sink) { sink.Float((sample.Number(frame) - zero) * unit) }
}
