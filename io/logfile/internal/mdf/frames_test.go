package mdf

import (
	"os"
	"path/filepath"
	"testing"

	"zonescope/io/logfile/internal/source/sourcetest"
)

// frameChannels describes records of a stamp, an identifier, a length and then the payload.
func frameChannels(w *writer4, payload channel4) []channel4 {
	payload.name, payload.offset = "CAN_DataFrame.DataBytes", 13
	return []channel4{time4, {name: "CAN_DataFrame", dataType: byteArray, offset: 8, bits: 40, parts: w.channels(
		channel4{name: "ID", offset: 8, bits: 32}, channel4{name: "CAN_DataFrame.DataLength", offset: 12, bits: 8}, payload,
	)}}
}

// busLogs has the same two frames in each way that loggers store them.
func busLogs() []sample {
	const id = uint32(0x123)
	fixed := func(payload func(w *writer4) channel4) func(w *writer4) []byte {
		return func(w *writer4) []byte {
			return w.only(w.data(0.5, id, uint8(2), []uint8{1, 2, 9, 9}, 0.75, id, uint8(2), []uint8{3, 4, 9, 9}),
				group4{rows: 2, size: 17, flags: busGroup}, frameChannels(w, payload(w))...)
		}
	}
	return []sample{
		sample4("bytes in the record", fixed(func(*writer4) channel4 { return channel4{kind: maxLengthChannel, dataType: byteArray, bits: 32} })),
		sample4("an array of numbers", fixed(func(w *writer4) channel4 {
			return channel4{bits: 8, parts: w.block("CA", []int64{0}, uint16(0), uint16(1), uint32(0), int32(1), uint32(0), uint64(4))}
		})),
		sample4("bytes in a block of their own", func(w *writer4) []byte {
			payloads := w.block("SD", nil, uint32(2), []uint8{3, 4}, uint32(2), []uint8{1, 2})
			return w.only(w.data(0.5, id, uint8(2), uint32(6), 0.75, id, uint8(2), uint32(0)), group4{rows: 2, size: 17},
				frameChannels(w, channel4{kind: variableChannel, dataType: byteArray, bits: 32, data: payloads})...)
		}),
		sample4("unclosed, with the places of the bytes never written", func(w *writer4) []byte {
			payloads := w.group(group4{id: 2, flags: variableGroup})
			frames := w.group(group4{id: 1, size: 17}, frameChannels(w, channel4{kind: variableChannel, dataType: byteArray, bits: 32, data: payloads})...)
			unused := w.group(group4{id: 3, size: 9, flags: busGroup}, time4, channel4{name: "LIN_Frame.DataBytes", dataType: byteArray, offset: 8, bits: 8})
			owner := w.dataGroup(1, 0, frames, payloads, unused)
			w.setLink(owner, 2, w.data())
			w.patch(0, unfinishedMark)
			w.patch(60, uint16(staleCounts|staleLastBlock|staleStringOffset))
			return append(w.finish(owner), le(uint8(1), 0.5, id, uint8(2), uint32(0), uint8(2), uint32(2), []uint8{1, 2},
				uint8(1), 0.75, id, uint8(2), uint32(0), uint8(2), uint32(2), []uint8{3, 4})...)
		}).warning("not closed"),
		sample4("sent and received in two groups", func(w *writer4) []byte {
			group := func(time float64, payload ...uint8) int64 {
				return w.dataGroup(0, w.data(time, id, uint8(2), payload), w.group(group4{rows: 1, size: 15}, frameChannels(w, channel4{bits: 16})...))
			}
			return w.finish(group(0.75, 3, 4), group(0.5, 1, 2))
		}),
	}
}

func TestBusLogs(t *testing.T) {
	database := filepath.Join(t.TempDir(), "bus.dbc")
	if err := os.WriteFile(database, []byte("BO_ 291 Pump: 2 A\n SG_ flow : 0|16@1+ (0.1,0) [0|0] \"l\" B\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, s := range busLogs() {
		t.Run(s.name, func(t *testing.T) {
			file := sourcetest.Open(t, Format{}, s.data, sourcetest.Options{DBC: []string{database}})
			sourcetest.Want(t, file, "flow [l] 0.5:51.3 0.75:102.7")
			sourcetest.WantWarnings(t, file, s.warnings...)
		})
	}
}

func TestBusLogWithoutADatabase(t *testing.T) {
	file := sourcetest.Open(t, Format{}, busLogs()[0].data, sourcetest.Options{})
	sourcetest.Want(t, file, "CAN_DataFrame.ID 0.5:291 0.75:291", "CAN_DataFrame.DataLength 0.5:2 0.75:2", "0x123.byte0 0.5:1 0.75:3", "0x123.byte1 0.5:2 0.75:4")
	sourcetest.WantWarnings(t, file, "--dbc")
}
