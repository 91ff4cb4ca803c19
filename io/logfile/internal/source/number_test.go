package source

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"zonescope/io/logfile/internal/stamp"
)

func TestFromFloatRecoversTheDecimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := fmt.Sprintf("%de-%d", rapid.Int64Range(-1e15+1, 1e15-1).Draw(t, "digits"), rapid.IntRange(6, 18).Draw(t, "places"))
		x, _ := strconv.ParseFloat(text, 64)
		if got, want := FromFloat(x), stamp.Second.Of(text); got != want {
			t.Fatalf("%s gives %#v, want %#v", text, got, want)
		}
	})
}

func TestFieldAgreesWithBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := Field{Offset: rapid.IntRange(0, 3).Draw(t, "offset"), Shift: rapid.IntRange(0, 7).Draw(t, "shift"),
			Coding: Coding(rapid.IntRange(0, 1).Draw(t, "signed")), BigEndian: rapid.Bool().Draw(t, "big")}
		f.Bits = rapid.IntRange(1, 64-f.Shift).Draw(t, "bits")
		record := slices.Clip(rapid.SliceOfN(rapid.Byte(), f.End(), f.End()+8).Draw(t, "record"))

		digits := slices.Clone(record[f.Offset:f.End()])
		if !f.BigEndian {
			slices.Reverse(digits)
		}
		modulus := new(big.Int).Lsh(big.NewInt(1), uint(f.Bits))
		n := new(big.Int).SetBytes(digits)
		n.Rsh(n, uint(f.Shift)).Mod(n, modulus)
		if f.Coding == Signed && n.Bit(f.Bits-1) == 1 {
			n.Sub(n, modulus)
		}
		if want, _ := n.Float64(); f.Number(record) != want {
			t.Fatalf("got %v, want %v", f.Number(record), want)
		}
	})
}
