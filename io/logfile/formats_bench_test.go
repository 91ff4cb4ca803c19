//go:build unix

package logfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/source/sourcetest"
)

// BenchmarkFormats writes the same rows in each format and as text. It reports the processor time
// to open the file and read one channel, or all, over that for the text.
func BenchmarkFormats(b *testing.B) {
	rows := noisyRows(1e6)
	short, long := rows.csv("%.3f", "%.2f"), rows.csv("%.15e", "%.15e")
	for _, c := range []struct {
		name string
		text []byte
		log  func() []byte
	}{
		{"COMTRADE/ASCII", short, func() []byte { return rows.comtrade("ASCII") }},
		{"COMTRADE/binary", short, func() []byte { return rows.comtrade("BINARY") }},
		{"SPICE/ASCII", long, func() []byte { return rows.spice("Values") }},
		{"SPICE/binary", short, func() []byte { return rows.spice("Binary") }},
		{"VCD", short, rows.vcd},
		{"ULog", short, rows.ulog},
		{"MCAP", short, rows.mcap},
		{"HDF5/plain", short, func() []byte { return rows.hdf5(false) }},
		{"HDF5/gzip", short, func() []byte { return rows.hdf5(true) }},
		{"HDF5/gzip over gzip", []byte(gzipped(string(short))), func() []byte { return rows.hdf5(true) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			folder := b.TempDir()
			text, log := filepath.Join(folder, "text"), filepath.Join(folder, "log")
			if os.WriteFile(text, c.text, 0o600) != nil || os.WriteFile(log, c.log(), 0o600) != nil {
				b.Fatal("the files cannot be written")
			}
			one := func(signal.Header) []int { return []int{channelCount / 2} }
			least := slices.Repeat([]time.Duration{math.MaxInt64}, 4)
			for b.Loop() { // the runs take turns, so that other work on the machine slows them alike
				for i, taken := range []time.Duration{timeLoad(b, log, one), timeLoad(b, text, one), timeLoad(b, log, allChannels), timeLoad(b, text, allChannels)} {
					least[i] = min(least[i], taken)
				}
			}
			b.ReportMetric(float64(least[0]), "ns/op")
			b.ReportMetric(float64(least[0])/float64(least[1]), "one/text")
			b.ReportMetric(float64(least[2])/float64(least[3]), "all/text")
		})
	}
}

func timeLoad(b *testing.B, path string, expect func(signal.Header) []int) time.Duration {
	used := func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	runtime.GC()
	before := used()
	file, err := Load(b.Context(), path, Options{Expect: expect})
	if err != nil {
		b.Fatal(err)
	}
	for _, channel := range expect(file.Log.Header) {
		if _, err := file.Log.Column(b.Context(), channel); err != nil {
			b.Fatal(err)
		}
	}
	return used() - before
}

const channelCount = 8

// benchRows has a row for each millisecond, with values in hundredths.
type benchRows [][channelCount]int16

func noisyRows(count int) benchRows {
	random, rows := rand.New(rand.NewPCG(1, 2)), make(benchRows, count)
	for row := range rows {
		for i := range channelCount {
			rows[row][i] = int16(9000*math.Sin(float64(row*(i+1))/1000) + 200*random.NormFloat64())
		}
	}
	return rows
}

func littleEndian(values ...any) []byte { return sourcetest.Pack(binary.LittleEndian, values...) }

// forChannels joins a text for each channel, in which # is its number.
func forChannels(text string) (all string) {
	for i := range channelCount {
		all += strings.ReplaceAll(text, "#", fmt.Sprint(i))
	}
	return all
}

// floats is the time of a row, and its values.
func (rows benchRows) floats(row int) []float64 {
	floats := []float64{float64(row) / 1000}
	for _, value := range rows[row] {
		floats = append(floats, float64(value)/100)
	}
	return floats
}

// join puts some bytes for each row after a header.
func (rows benchRows) join(header string, each func(row int) []byte) []byte {
	out := []byte(header)
	for row := range rows {
		out = append(out, each(row)...)
	}
	return out
}

// printRow formats a first number, and then some others.
func printRow[First, Other any](format string, first First, others []Other) []byte {
	values := []any{first}
	for _, other := range others {
		values = append(values, other)
	}
	return fmt.Appendf(nil, format, values...)
}

func (rows benchRows) csv(stamp, value string) []byte {
	format := stamp + forChannels(","+value) + "\n"
	return rows.join("time [s]"+forChannels(",v#")+"\n", func(row int) []byte { return printRow(format, float64(row)/1000, rows.floats(row)[1:]) })
}

func (rows benchRows) comtrade(coding string) []byte {
	format := "%[1]d,%[1]d000" + forChannels(",%d") + "\n"
	header := fmt.Sprintf("--- file type: CFG ---\na,b,2013\n8,8A,0D\n%s50\n1\n1000,%d\n1/1/2020,0:0:0.0\n1/1/2020,0:0:0.0\n%s\n1\n--- file type: DAT %[3]s ---\n",
		forChannels("#,v#,,,V,0.01,0,0,-32767,32767,1,1,P\n"), len(rows), coding)
	return rows.join(header, func(row int) []byte {
		if coding == "ASCII" {
			return printRow(format, row+1, rows[row][:])
		}
		return littleEndian(uint32(row), uint32(0), rows[row][:])
	})
}

func (rows benchRows) spice(form string) []byte {
	format := " %d\t%.15e\n" + forChannels("\t%.15e\n")
	header := fmt.Sprintf("Title: x\nPlotname: Transient Analysis\nFlags: real\nNo. Variables: 9\nNo. Points: %d\nVariables:\n\t0\ttime\ttime\n%s%s:\n",
		len(rows), forChannels("\t#\tv#\tvoltage\n"), form)
	return rows.join(header, func(row int) []byte {
		if form == "Values" {
			return printRow(format, row, rows.floats(row))
		}
		return littleEndian(rows.floats(row))
	})
}

func (rows benchRows) vcd() []byte {
	format := "#%d\n" + forChannels("r%.2f #\n")
	return rows.join("$timescale 1 ms $end\n"+forChannels("$var real 64 # v# $end\n")+"$enddefinitions $end\n", func(row int) []byte {
		return printRow(format, row, rows.floats(row)[1:])
	})
}

func (rows benchRows) ulog() []byte {
	message := func(kind byte, body []byte) []byte { return littleEndian(uint16(len(body)), kind, body) }
	header := littleEndian("ULog\x01\x12\x35\x01", uint64(1), message('F', []byte("m:uint64_t timestamp;"+forChannels("double v#;"))), message('A', []byte("\x00\x00\x00m")))
	return rows.join(string(header), func(row int) []byte {
		return message('D', littleEndian(uint16(0), uint64(1000*(row+1)), rows.floats(row)[1:]))
	})
}

func (rows benchRows) mcap() []byte {
	record := func(kind byte, values ...any) []byte {
		body := littleEndian(values...)
		return littleEndian(kind, uint64(len(body)), body)
	}
	text := func(s string) []byte { return littleEndian(uint32(len(s)), s) }
	header := littleEndian("\x89MCAP0\r\n", record(3, uint16(1), text("a/msg/B"), text("ros2msg"), text(forChannels("float64 v#\n"))),
		record(4, []uint16{1, 1}, text("/m"), text("cdr"), uint32(0)))
	var messages []byte
	return append(rows.join(string(header), func(row int) (chunk []byte) {
		messages = append(messages, record(5, uint16(1), uint32(0), []uint64{uint64(row) * 1e6, 0}, "\x00\x01\x00\x00", rows.floats(row)[1:])...)
		if size := uint64(len(messages)); size > 768<<10 || row == len(rows)-1 {
			chunk, messages = record(6, []uint64{0, 0, size}, crc32.ChecksumIEEE(messages), text(""), size, messages), nil
		}
		return chunk
	}), record(15, uint32(0))...)
}

// hdf5 is one table of a compound type, whose chunks may be shuffled and then packed with gzip.
func (rows benchRows) hdf5(packed bool) []byte {
	const superblock, chunkRows, rowSize, none = 96, 1000, 8 * (1 + channelCount), uint64(math.MaxUint64)
	file, tree := bytes.Repeat([]byte{0}, superblock), littleEndian("TREE\x01\x00", uint16(len(rows)/chunkRows), none, none)
	for first := 0; first < len(rows); first += chunkRows {
		chunk := rows[:chunkRows].join("", func(row int) []byte { return littleEndian(rows.floats(first + row)) })
		if packed {
			shuffled, out := make([]byte, len(chunk)), &bytes.Buffer{}
			for i, b := range chunk {
				shuffled[i%rowSize*chunkRows+i/rowSize] = b
			}
			w, _ := zlib.NewWriterLevel(out, 4)
			_, _ = w.Write(shuffled)
			_ = w.Close()
			chunk = out.Bytes()
		}
		tree, file = append(tree, littleEndian([]uint32{uint32(len(chunk)), 0}, []uint64{uint64(first), 0, uint64(len(file))})...), append(file, chunk...)
	}
	add := func(block []byte) uint64 {
		file = append(file, block...)
		return uint64(len(file) - len(block))
	}
	message := func(kind uint16, values ...any) []byte {
		body := littleEndian(values...)
		return littleEndian(kind, uint16(len(body)), uint32(0), body)
	}
	object := func(messages ...[]byte) uint64 {
		all := slices.Concat(messages...)
		return add(littleEndian([]uint16{1, uint16(len(messages))}, []uint32{1, uint32(len(all)), 0}, all))
	}
	compound, filters := littleEndian("\x36\x09\x00\x00", uint32(rowSize)), []byte{2, 0}
	for i, name := range strings.Split("time [s]"+forChannels(",v#"), ",") {
		compound = littleEndian(compound, name, []byte{0, byte(8 * i)}, "\x11\x20\x3f\x00", uint32(8), []uint16{0, 64}, []byte{52, 11, 0, 52}, uint32(1023))
	}
	if packed {
		filters = littleEndian("\x02\x02", []uint16{2, 0, 1}, uint32(rowSize), []uint16{1, 0, 1}, uint32(4))
	}
	table := object(message(1, "\x02\x01\x00\x01", uint64(len(rows))), message(3, compound), message(11, filters),
		message(8, "\x03\x02\x02", add(tree), []uint32{chunkRows, rowSize}))
	root := object(message(6, "\x01\x00\x01x", table))
	copy(file, littleEndian("\x89HDF\r\n\x1a\n", []byte{5: 8, 6: 8, 15: 0}, []uint64{0, none, uint64(len(file)), none, 0, root}))
	return file
}
