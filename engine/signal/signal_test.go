package signal

import (
	"errors"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"
)

func TestParseIsExact(t *testing.T) {
	for _, c := range []struct {
		tick Tick
		text string
		want Time
	}{
		{Nanosecond, "0.3", 300_000_000},
		{Nanosecond, "1000000000.123456789", 1_000_000_000_123_456_789},
		{Nanosecond, "-.5 ms", -500_000},
		{Nanosecond, "1.5min", 90_000_000_000},
		{Nanosecond, "2. h", 7_200_000_000_000},
		{Nanosecond, "010", 10_000_000_000},
		{Nanosecond, "1.4e-9", 1},
		{Nanosecond, "1.6 ns", 2},
		{Nanosecond, "1e-999", 0},
		{Picosecond, "+3E2 µs", 300_000_000},
		{Femtosecond, "1 ps", 1000},
	} {
		if got, err := c.tick.Parse(c.text); got != c.want || err != nil {
			t.Errorf("%v.Parse(%q) = %d, %v; want %d", c.tick, c.text, got, err, c.want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for _, text := range []string{"", "s", "1 day", "1/2", "0x10", "1e", "1e9999", "NaN", "1,5"} {
		if got, err := Nanosecond.Parse(text); err == nil {
			t.Errorf("Parse(%q) = %d", text, got)
		}
	}
	if _, err := Femtosecond.Parse("1 h"); !errors.Is(err, ErrTimeRange) {
		t.Errorf("an hour in femtoseconds gave %v", err)
	}
}

func TestFormatParsesBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		tick, want := Tick(rapid.IntRange(0, 2).Draw(t, "tick")), Time(rapid.Int64Range(-int64(MaxTime), int64(MaxTime)).Draw(t, "time"))
		if got, err := tick.Parse(tick.Format(want)); got != want || err != nil {
			t.Fatalf("%d prints as %s and reads as %d, %v", want, tick.Format(want), got, err)
		}
	})
}

func TestRoundest(t *testing.T) {
	for _, c := range [][3]Time{{7, 7, 7}, {11, 19, 15}, {95, 130, 100}, {-130, -95, -100}, {-5, 900, 0}, {110, 160, 130}} {
		if got := Roundest(c[0], c[1]); got != c[2] {
			t.Errorf("Roundest(%d, %d) = %d, want %d", c[0], c[1], got, c[2])
		}
	}
}

func TestRowsJoinChannelsWithTheirOwnStamps(t *testing.T) {
	log := NewLog(Header{Channels: []Channel{{Name: "a"}, {Name: "b"}}}, Span{0, 10}, []Series{
		{Stamps: []Time{0, 4, 4, 8}, Values: []float64{1, 2, 3, 4}},
		{Stamps: []Time{3, 8}, Values: []float64{5, 6}},
	})
	rows, err := log.Rows(t.Context(), []int{1, 0}, Span{2, 99})
	if err != nil {
		t.Fatal(err)
	}
	var got [][4]float64
	for row := rows.Next(); row != nil; row = rows.Next() {
		got = append(got, [4]float64{float64(row.From), float64(row.To), row.Values[0], row.Values[1]})
	}
	want := [][4]float64{{2, 3, math.NaN(), 1}, {3, 4, 5, 1}, {4, 8, 5, 3}, {8, 10, 6, 4}}
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
}
