//go:build unix

package main

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// simulated is a cruise control's speed v and its set point v_ref, at even steps from 0.
type simulated struct {
	hz              float64
	speed, setPoint []float64
}

func (s simulated) seconds(row int) float64 { return float64(row) / s.hz }

// writers has a function for each format of a simulated log. They need not check their
// writes, as a bufio.Writer keeps its error.
var writers = map[string]func(*bufio.Writer, simulated) error{
	"csv": writeCSV, "qtpm": writeQTPM, "wide": writeWide, "long": writeLong,
	"can": writeCAN, "mdf": writeMDF, "tdms": writeTDMS, "parquet": writeParquet,
}

func writeCSV(out *bufio.Writer, s simulated) error {
	fmt.Fprintln(out, "time [s],v,v_ref")
	for i, v := range s.speed {
		fmt.Fprintf(out, "%.10g,%.10g,%v\n", s.seconds(i), v, s.setPoint[i])
	}
	return nil
}

func writeQTPM(out *bufio.Writer, s simulated) error {
	lag := int(math.Round(10 * s.hz))
	for i, v := range s.speed {
		ref := s.setPoint[i]
		fmt.Fprintf(out, "%.10g\t%.10g\t%v\t%.10g\t%.10g\n", s.seconds(i+1), v, ref, math.Abs(v-ref), v-s.speed[max(i-lag, 0)])
	}
	return nil
}

// writeWide adds to v its delayed copies, up to 500 channels.
func writeWide(out *bufio.Writer, s simulated) error {
	const channels = 500
	fmt.Fprint(out, "time [s],v")
	for k := 1; k < channels; k++ {
		fmt.Fprintf(out, ",v%d", k)
	}
	for i := range s.speed {
		fmt.Fprintf(out, "\n%.10g", s.seconds(i))
		for k := range channels {
			fmt.Fprintf(out, ",%.4g", s.speed[max(i-k, 0)])
		}
	}
	return out.WriteByte('\n')
}

func writeLong(out *bufio.Writer, s simulated) error {
	fmt.Fprintln(out, "time [s],name,value")
	for i, v := range s.speed {
		fmt.Fprintf(out, "%.10g,v,%.10g\n%.10g,v_ref,%v\n", s.seconds(i), v, s.seconds(i), s.setPoint[i])
	}
	return nil
}

// cruiseDBC describes the frames of writeCAN.
const cruiseDBC = `BO_ 256 Cruise: 4 ECU
 SG_ v : 7|16@0- (0.01,0) [0|0] "km/h" ECU
 SG_ v_ref : 23|16@0- (0.01,0) [0|0] "km/h" ECU
`

func writeCAN(out *bufio.Writer, s simulated) error {
	for i, v := range s.speed {
		fmt.Fprintf(out, "(%.6f) can0 100#%04X%04X\n", 1.7e9+s.seconds(i), uint16(int16(100*v)), uint16(int16(100*s.setPoint[i])))
	}
	return nil
}

// pack is the little-endian bytes of some numbers of fixed size, and of slices of them.
func pack(fields ...any) (data []byte) {
	for _, field := range fields {
		data, _ = binary.Append(data, binary.LittleEndian, field) // all have a fixed size
	}
	return data
}

// writeMDF writes an MDF 4 file with one group, whose records are the time and v.
func writeMDF(out *bufio.Writer, s simulated) error {
	const headerAt, headerSize = 64, 104
	var blocks []byte // those after the header, each before the ones that link to it
	block := func(id string, links []uint64, data []byte, later int) []byte {
		return pack([]byte("##"+id), uint32(0), uint64(24+8*len(links)+len(data)+later), uint64(len(links)), links, data)
	}
	next := func() uint64 { return uint64(headerAt + headerSize + len(blocks)) }
	add := func(id string, links []uint64, data []byte) uint64 {
		at := next()
		blocks = append(blocks, block(id, links, data, 0)...)
		return at
	}
	channel := func(name string, following uint64, kind, sync uint8, offset uint32) uint64 {
		const float = 4
		text := add("TX", nil, append([]byte(name), make([]byte, 8-len(name))...))
		return add("CN", []uint64{following, 0, text, 0, 0, 0, 0, 0}, pack(kind, sync, uint8(float), uint8(0), offset, uint32(64), [60]byte{}))
	}
	first := channel("time", channel("v", 0, 0, 0, 8), 2, 1, 0)
	group := add("CG", []uint64{0, first, 0, 0, 0, 0}, pack(uint64(0), uint64(len(s.speed)), [8]byte{}, uint32(16), uint32(0)))
	dataGroup := add("DG", []uint64{0, group, next() + 64, 0}, make([]byte, 8)) // it has 64 bytes, and the data follow
	_, _ = out.Write(slices.Concat(
		pack([]byte("MDF     4.10    bench   "), [4]byte{}, uint16(410), [34]byte{}),
		block("HD", []uint64{dataGroup, 0, 0, 0, 0, 0}, make([]byte, 32), 0), blocks, block("DT", nil, nil, 16*len(s.speed))))
	for i, v := range s.speed {
		_, _ = out.Write(pack(s.seconds(i), v))
	}
	return nil
}

// writeTDMS writes v as a waveform, in one segment.
func writeTDMS(out *bufio.Writer, s simulated) error {
	const double, hasMetadataAndNewObjectsAndData = uint32(10), uint32(0b1110)
	text := func(s string) []byte { return pack(uint32(len(s)), []byte(s)) }
	metadata := pack(uint32(1), text("/'cruise'/'v'"), uint32(20), double, uint32(1), uint64(len(s.speed)),
		uint32(2), text("wf_increment"), double, 1/s.hz, text("wf_start_offset"), double, 0.0)
	_, err := out.Write(pack([]byte("TDSm"), hasMetadataAndNewObjectsAndData, uint32(4713),
		uint64(len(metadata)+8*len(s.speed)), uint64(len(metadata)), metadata, s.speed))
	return err
}

func writeParquet(out *bufio.Writer, s simulated) error {
	type record struct {
		Time float64 `parquet:"time"`
		V    float64 `parquet:"v"`
	}
	records := make([]record, len(s.speed))
	for i, v := range s.speed {
		records[i] = record{s.seconds(i), v}
	}
	return parquet.Write(out, records)
}
