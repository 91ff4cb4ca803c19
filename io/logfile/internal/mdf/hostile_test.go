package mdf

import (
	"slices"
	"testing"

	"zonescope/io/logfile/internal/source/sourcetest"
)

func TestRefusals(t *testing.T) {
	withData := func(data func(w *writer4) int64) func(*writer4) []byte {
		return func(w *writer4) []byte { return w.only(data(w), threeRows, time4, x4) }
	}
	withChannel := func(c func(w *writer4) channel4) func(*writer4) []byte {
		return func(w *writer4) []byte { return w.only(w.data(threeRecords), threeRows, time4, c(w)) }
	}
	selfLinked := func(w *writer4, block int64, link int) int64 {
		w.setLink(block, link, block)
		return block
	}
	for _, c := range []struct {
		name, phrase string
		build        func(w *writer4) []byte
	}{
		{"no groups", "no samples", func(w *writer4) []byte { return w.finish() }},
		{"a later version", `"5.00"`, func(w *writer4) []byte { w.patch(8, "5.00"); return w.bytes }},
		{"a group that links to itself", "twice", func(w *writer4) []byte { return w.finish(selfLinked(w, w.dataGroup(0, 0), 0)) }},
		{"a list that links to itself", "twice", withData(func(w *writer4) int64 { return selfLinked(w, w.dataList(), 0) })},
		{"a list that repeats a block", "twice", withData(func(w *writer4) int64 { return w.dataList(slices.Repeat([]int64{w.data(threeRecords)}, 2)...) })},
		{"a structure within itself", "twice", withChannel(func(w *writer4) channel4 { return channel4{parts: selfLinked(w, w.channels(x4), 1)} })},
		{"a conversion within itself", "itself", withChannel(func(w *writer4) channel4 {
			return channel4{bits: 8, conversion: selfLinked(w, w.conversion(7, []int64{0}), firstReference)}
		})},
		{"a field beyond its record", "outside its record", withChannel(func(*writer4) channel4 { return channel4{offset: 9, bits: 16} })},
		{"a huge block", "claims", withData(func(w *writer4) int64 { at := w.data(); w.patch(at+8, int64(1<<60)); return at })},
		{"a huge count of links", "no block", withData(func(w *writer4) int64 { at := w.dataList(); w.patch(at+16, int64(1<<60)); return at })},
		{"a huge compressed block", "limit", withData(func(w *writer4) int64 { return w.packed(0, 0, 1<<40, nil) })},
		{"many large compressed blocks", "limit", withData(func(w *writer4) int64 {
			return w.dataList(w.packed(0, 0, 1<<28, nil), w.packed(0, 0, 1<<28, nil), w.packed(0, 0, 1<<28, nil))
		})},
		{"a block that unpacks to more than it claims", "header claims", withData(func(w *writer4) int64 {
			at := w.zipped(make([]byte, 1<<22), 0)
			w.patch(at+32, int64(30))
			return at
		})},
		{"a block that unpacks to less", "header claims", withData(func(w *writer4) int64 {
			at := w.zipped(threeRecords, 0)
			w.patch(at+32, int64(1<<28))
			return at
		})},
		{"too few records", "hold fewer", withData(func(w *writer4) int64 { return w.data(threeRecords[:29]) })},
		{"endless virtual rows", "limit", func(w *writer4) []byte {
			return w.only(0, group4{rows: 1 << 50}, channel4{kind: virtualMasterChannel}, channel4{kind: virtualChannel})
		}},
		{"endless records of an empty group", "limit", func(w *writer4) []byte {
			return w.finish(w.dataGroup(1, w.zipped(make([]byte, 18<<20), 0), w.group(group4{}), w.group(group4{id: 1, rows: 3, size: 10}, time4, x4)))
		}},
		{"a record of no group", "records are missing", func(w *writer4) []byte {
			return w.finish(w.dataGroup(1, w.data(make([]byte, 33)), w.group(group4{id: 1, rows: 3, size: 10}, time4, x4)))
		}},
	} {
		t.Run(c.name, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, c.build(newWriter4()), c.phrase) })
	}
}

func TestEveryTruncationIsRefused(t *testing.T) {
	for _, whole := range [][]byte{grouping()[1].data, version3()[0].data} {
		for size := range len(whole) {
			if sourcetest.ReadAll(t, Format{}, whole[:size], sourcetest.Options{}) == nil {
				t.Fatalf("%d of %d bytes were accepted", size, len(whole))
			}
		}
	}
}

func TestTextIsNotRecognized(t *testing.T) {
	if (Format{}).Recognize([]byte("MDF     speed   torque\n1       2       3\n")) {
		t.Error("a table with aligned columns was taken for MDF")
	}
}

func FuzzMDF(f *testing.F) {
	var seeds [][]byte
	for _, s := range slices.Concat(storage(), channelTypes(), grouping(), conversions(), version3(), busLogs()) {
		seeds = append(seeds, s.data)
	}
	sourcetest.Fuzz(f, Format{}, seeds...)
}
