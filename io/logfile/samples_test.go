package logfile

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"zonescope/engine/signal"
	"zonescope/internal/store"
)

func parquetOf[T any](t *testing.T, records []T) string {
	var data bytes.Buffer
	if err := parquet.Write(&data, records, parquet.MaxRowsPerRowGroup(10_000)); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

// TestEachChannelKeepsItsOwnSamplesInAnyOrder holds logs of several chunks, with empty
// cells and rows without a time, against the list that they were written from.
func TestEachChannelKeepsItsOwnSamplesInAnyOrder(t *testing.T) {
	defer store.SetBudget(store.SetBudget(200 << 10))
	type record struct {
		Time *int64 `parquet:"time [s],optional"`
		V    *int64 `parquet:"v,optional"`
	}
	random := rand.New(rand.NewPCG(5, 6))
	rising := make([]record, 2*store.ChunkRows+100)
	for i := range rising {
		rising[i] = record{pick(i%1000 == 500, nil, new(int64(3*i+1+random.IntN(3)))), pick(i > 0 && random.IntN(3) == 0, nil, new(int64(i)))}
	}
	falling, mixed := slices.Clone(rising), slices.Clone(rising)
	slices.Reverse(falling)
	random.Shuffle(len(mixed), func(i, j int) { mixed[i], mixed[j] = mixed[j], mixed[i] })
	cell := func(v *int64) string {
		if v == nil {
			return ""
		}
		return fmt.Sprint(*v)
	}
	for _, stamps := range []string{"start", "end"} {
		var want signal.Series
		var before int64
		for _, r := range rising {
			if r.Time == nil {
				continue
			}
			if r.V != nil {
				want.Stamps, want.Values = append(want.Stamps, 1e9*signal.Time(pick(stamps == "end", before, *r.Time))), append(want.Values, float64(*r.V))
			}
			before = *r.Time
		}
		for order, records := range map[string][]record{"rising": rising, "falling": falling, "mixed": mixed} {
			text := textOf("time [s],v", len(records), func(i int) string { return cell(records[i].Time) + "," + cell(records[i].V) })
			for format, data := range map[string]string{"text": text, "Parquet": parquetOf(t, records)} {
				got := seriesOf(t, read(t, data, Options{Time: stamps, TimeJumps: pick(order == "mixed", "sort", "")}).Log, 0)
				if !slices.Equal(got.Stamps, want.Stamps) || !slices.Equal(got.Values, want.Values) {
					t.Errorf("%s, %s, with %s stamps: got %d samples, want %d", format, order, stamps, len(got.Values), len(want.Values))
				}
			}
		}
	}
}

func TestWholeNumbersOf64BitsStayExact(t *testing.T) {
	unsigned := []uint64{0, 1<<53 + 1, 1<<63 + 1, math.MaxUint64, 1 << 60, math.MaxUint64 - 1024, 7}
	signed := []int64{-1, -1<<53 - 1, math.MinInt64, math.MinInt64 + 1, math.MaxInt64, 1<<62 + 3, 1 << 53}
	type record struct {
		Time int64  `parquet:"time [s]"`
		U    uint64 `parquet:"u"`
		S    int64  `parquet:"s"`
	}
	var records []record
	for i := range unsigned {
		records = append(records, record{int64(i), unsigned[i], signed[i]})
	}
	rows := func(header, format string) string {
		return textOf(header, len(records), func(i int) string { return fmt.Sprintf(format, i, unsigned[i], signed[i]) })
	}
	payload := func(bits uint64) []byte { return binary.LittleEndian.AppendUint64(nil, bits) }
	dbc := filepath.Join(t.TempDir(), "bus.dbc")
	database := "BO_ 1 U: 8 X\n SG_ u : 0|64@1+ (1,0) [0|0] \"\" X\n\nBO_ 2 S: 8 X\n SG_ s : 0|64@1- (1,0) [0|0] \"\" X\n"
	if err := os.WriteFile(dbc, []byte(database), 0o600); err != nil {
		t.Fatal(err)
	}
	for format, data := range map[string]string{
		"decimal": rows("time [s],u,s", "%d,%d,%d"),
		"hex":     rows("time [s],u,s", "%d,%#x,%d.00"),
		"long":    rows("time [s],name,value", "%[1]d,u,%[2]d\n%[1]d,s,%[3]d"),
		"JSON":    rows("", `{"time [s]":%d,"u":%d,"s":%d}`),
		"Parquet": parquetOf(t, records),
		"CAN": textOf("", len(records), func(i int) string {
			return fmt.Sprintf("(%[1]d.000000) can0 001#%[2]X\n(%[1]d.000000) can0 002#%[3]X", i, payload(unsigned[i]), payload(uint64(signed[i])))
		}),
	} {
		log := read(t, data, Options{DBC: pick(format == "CAN", dbc, "")}).Log
		for channel, want := range []string{fmt.Sprint(unsigned), fmt.Sprint(signed)} {
			var got []*big.Int
			s := seriesOf(t, log, channel)
			for i, value := range s.Values {
				whole, _ := big.NewFloat(value).Int(nil)
				got = append(got, whole.Add(whole, big.NewInt(int64(s.Residual(i)))))
			}
			if fmt.Sprint(got) != want {
				t.Errorf("%s:\n got %v\nwant %s", format, got, want)
			}
		}
	}
}

func TestTheTimeRoundRowsThatAreLeftOut(t *testing.T) {
	type record struct {
		Time *int64 `parquet:"time [s],optional"`
		V    int64  `parquet:"v"`
	}
	for _, c := range []struct{ text, want string }{
		{"t,v¶0,1¶1,2¶2,3¶", "0 []"},
		{"t,v¶0,1¶1,2¶x,3¶3,4¶4,5¶5,6,7¶6,7¶7,8¶", "2 [1-3 4-6]"},
		{"t,v¶0,1¶1,2¶x,3¶y,4¶4,5¶5,6¶", "2 [1-4]"},
		{"t,v¶7,1¶6,2¶x,3¶4,4¶3,5¶", "1 [4-6]"},
		{"t,v¶10:00:00,1¶10:00:01,2¶1?:00:02,3¶10:00:03,4¶10:00:04,5¶", "1 [1-3]"},
		{"t,v,w¶0,1,1¶1,2,2¶2,3,3¶3,4", "1 [2-3]"},
		{"t,v¶0,1¶1,2¶2,3¶End of test¶", "0 []"},
		{`{"t":0,"v":1}¶{"t":1,"v":1}¶{"t":2,"v¶{"t":3,"v":1}¶{"t":4,"v":1}¶`, "1 [1-3]"},
		{"(1.0) can0 100#01¶(2.0) can0 200#01¶(3.0) can0 1¶(4.0) can0 100#01¶", "1 [2-4]"},
		{parquetOf(t, []record{{new(int64(0)), 1}, {new(int64(1)), 1}, {nil, 1}, {new(int64(5)), 1}}), "1 [1-5]"},
	} {
		file := read(t, strings.ReplaceAll(c.text, "¶", "\n"), Options{})
		var spans []string
		for _, s := range file.LeftOut.Spans {
			spans = append(spans, file.Log.Tick.Format(s.From)+"-"+file.Log.Tick.Format(s.To))
		}
		if got := fmt.Sprint(file.LeftOut.Rows, spans); got != c.want {
			t.Errorf("%.60q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestManyGapsMergeAndNoneIsLost(t *testing.T) {
	const rows = 60_000
	isLost := func(i int) bool { return i > 2000 && i%7 == 3 && i%10_000 < 8000 }
	text := textOf("time [s],v", rows, func(i int) string { return pick(isLost(i), "?", fmt.Sprint(i)) + ",1" })
	r := NewReader(t.Context(), "log", pipe{strings.NewReader(text)}, Options{}, Live)
	defer r.Close()
	for complete := false; !complete; {
		file, err := r.Next()
		if err != nil {
			t.Fatal(err)
		}
		complete = file.Complete
		covers := func(second int) bool {
			_, found := slices.BinarySearchFunc(file.LeftOut.Spans, signal.Time(second)*1e9, func(s signal.Span, at signal.Time) int {
				return cmp.Compare(min(max(at, s.From), s.To), at)
			})
			return found
		}
		lost := 0
		for i := range file.Rows + file.LeftOut.Rows {
			lost += pick(isLost(i), 1, 0)
			if isLost(i) && !covers(i) || i%10_000 == 9000 && covers(i) {
				t.Fatalf("after %d rows, second %d is covered: %v", file.Rows, i, covers(i))
			}
		}
		if file.LeftOut.Rows != lost || len(file.LeftOut.Spans) > 1000 {
			t.Fatalf("%d rows in %d spans, want %d rows", file.LeftOut.Rows, len(file.LeftOut.Spans), lost)
		}
	}
}
