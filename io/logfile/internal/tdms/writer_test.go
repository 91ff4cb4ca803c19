package tdms

import (
	"encoding/binary"
	"maps"
	"slices"
	"time"

	"zonescope/io/logfile/internal/source/sourcetest"
)

// writer writes in one byte order.
type writer struct{ order binary.ByteOrder }

func (w writer) pack(values ...any) []byte { return sourcetest.Pack(w.order, values...) }
func (w writer) string(text string) []byte { return w.pack(uint32(len(text)), text) }

func (w writer) timestamp(t time.Time) []byte {
	seconds, fraction := t.Unix()-labviewEpoch, uint64(float64(t.Nanosecond())/1e9*(1<<64))
	if w.order == binary.BigEndian {
		return w.pack(seconds, fraction)
	}
	return w.pack(fraction, seconds)
}

func (w writer) segment(flags uint32, objects [][]byte, data ...any) []byte {
	var metadata []byte
	if objects != nil {
		flags, metadata = flags|hasMetadata, w.pack(uint32(len(objects)))
		for _, object := range objects {
			metadata = append(metadata, object...)
		}
	}
	raw := w.pack(data...)
	if len(raw) > 0 {
		flags |= hasRawData
	}
	if w.order == binary.BigEndian {
		flags |= bigEndian
	}
	return w.pack(sourcetest.Pack(binary.LittleEndian, dataMark, flags), uint32(4713), int64(len(metadata)+len(raw)), int64(len(metadata)), metadata, raw)
}

type properties map[string]any

func objects(list ...[]byte) [][]byte { return list }

func (w writer) object(path string, index []byte, sets ...properties) []byte {
	var count uint32
	var packed []byte
	for _, set := range sets {
		for _, name := range slices.Sorted(maps.Keys(set)) {
			count, packed = count+1, append(packed, w.pack(w.string(name), w.value(set[name]))...)
		}
	}
	return w.pack(w.string(path), index, count, packed)
}

func (w writer) value(value any) []byte {
	switch value := value.(type) {
	case string:
		return w.pack(stringType, w.string(value))
	case time.Time:
		return w.pack(timestampType, w.timestamp(value))
	case int:
		return w.pack(uint32Type, uint32(value))
	}
	return w.pack(doubleType, value)
}

const (
	int16Type   dataType = 2
	uint8Type   dataType = 5
	uint32Type  dataType = 7
	singleType  dataType = 9
	doubleType  dataType = 10
	complexType dataType = 0x08000C
)

func (w writer) values(kind dataType, rows int64) []byte {
	return w.pack(uint32(20), kind, uint32(1), rows)
}

func (w writer) strings(rows, size int64) []byte {
	return w.pack(uint32(28), stringType, uint32(1), rows, size)
}

func (w writer) same() []byte { return w.pack(uint32(sameIndex)) }
func (w writer) none() []byte { return w.pack(uint32(noData)) }

// daqmx is the index of a channel of raw 16-bit samples.
func (w writer) daqmx(rows int64, buffer, offset uint32, widths ...uint32) []byte {
	return w.pack(uint32(daqmxScaler), ^uint32(0), uint32(1), rows, []uint32{1, 3, buffer, offset, 0, 0, uint32(len(widths))}, widths)
}

func (w writer) line(rows int64, buffer, bit uint32, widths ...uint32) []byte {
	return w.pack(uint32(daqmxLine), ^uint32(0), uint32(1), rows, []uint32{1, 0, buffer, bit}, uint8(0), []uint32{0, uint32(len(widths))}, widths)
}
