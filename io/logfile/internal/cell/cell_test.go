package cell

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestFloatIsCorrectlyRounded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 100 {
			text := rapid.StringMatching(`[+-]?[0-9]{1,22}(\.[0-9]{0,22})?([eE][+-]?[0-9]{1,2})?`).Draw(t, "text")
			want, _ := strconv.ParseFloat(text, 64)
			for mark, written := range map[byte]string{'.': text, ',': strings.Replace(text, ".", ",", 1)} {
				numbers := Numbers{Mark: mark}
				if got, ok := numbers.Float(written); !ok || math.Float64bits(got) != math.Float64bits(want) {
					t.Fatalf("%s = %v, want %v", written, got, want)
				}
			}
		}
	})
}

func TestWhatIsNoNumber(t *testing.T) {
	for _, text := range []string{"", "-", ".", "1e", "1e+", "1.2.3", "1,23,4", "12 34", "0,123,456", "1_000", "0x", "inf", "1e999", "--1", "1-2", "1,234.5,6"} {
		numbers := Numbers{Mark: '.'}
		if value, ok := numbers.Float(text); ok {
			t.Errorf("%q reads as %v", text, value)
		}
	}
}

func TestSplitUndoesCSV(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.StringMatching(`([a1,;"=]([a ,;"]{0,4}[a,"])?)?`), 2, 6).Draw(t, "cells")
		var line strings.Builder
		if err := csv.NewWriter(&line).WriteAll([][]string{want}); err != nil {
			t.Fatal(err)
		}
		splitter := Splitter{Separator: ','}
		if got := splitter.Split(strings.TrimSuffix(line.String(), "\n"), nil); !slices.Equal(got, want) {
			t.Fatalf("%q splits into %q", line.String(), got)
		}
	})
}
