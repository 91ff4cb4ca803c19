package pattern_test

import (
	"fmt"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Whole numbers of 64 bits are held against big integers.
func TestWideNumbersStayExact(t *testing.T) {
	bases := []string{"0", "9007199254740992", "9223372036854775808", "18446744073709551609", "-9223372036854775805", "1700000000000000000"}
	rapid.Check(t, func(t *rapid.T) {
		base, _ := new(big.Int).SetString(rapid.SampledFrom(bases).Draw(t, "base"), 10)
		near := func() *big.Int { return new(big.Int).Add(base, big.NewInt(rapid.Int64Range(0, 6).Draw(t, "offset"))) }
		var numbers []*big.Int
		var a signal.Series
		for row := range signal.Time(6) {
			n := near()
			rounded, _ := new(big.Float).SetInt(n).Float64()
			whole, _ := big.NewFloat(rounded).Int(nil)
			numbers, a.Stamps, a.Values = append(numbers, n), append(a.Stamps, row*second), append(a.Values, rounded)
			a.Residuals = append(a.Residuals, float64(whole.Sub(n, whole).Int64()))
		}
		log := signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "a"}}}, signal.Span{To: 6 * second}, []signal.Series{a})
		limit, bit := near(), rapid.SampledFrom([]int{0, 1, 2, 11, 53, 63}).Draw(t, "bit")
		step := func(row int) int64 { return new(big.Int).Sub(numbers[row], numbers[max(row-1, 0)]).Int64() }
		for label, holds := range map[string]func(row int) bool{
			fmt.Sprintf("bit(a, %d) == 1", bit):   func(row int) bool { return numbers[row].Bit(bit) == 1 },
			fmt.Sprintf("a == %#x", limit):        func(row int) bool { return numbers[row].Cmp(limit) == 0 },
			fmt.Sprintf("%d < a", limit):          func(row int) bool { return numbers[row].Cmp(limit) > 0 },
			"mod(a, 3) == 1":                      func(row int) bool { return new(big.Int).Mod(numbers[row], big.NewInt(3)).Int64() == 1 },
			"changes(a)":                          func(row int) bool { return step(row) != 0 },
			"a != delay(a, 1 s)":                  func(row int) bool { return step(row) != 0 },
			"changes(a) and a - previous(a) == 1": func(row int) bool { return step(row) == 1 },
		} {
			program, err := pattern.Compile(chain(label), log.Header, pattern.Options{})
			if err != nil {
				t.Fatal(err)
			}
			for row := range numbers {
				at := signal.Time(row) * second
				err := program.Grades(t.Context(), log, signal.Span{From: at, To: at + 1}, func(piece *pattern.Piece) bool {
					if got := piece.Costs[0] >= 0; got != holds(row) {
						t.Fatalf("%s is %v in row %d of %d", label, got, row, numbers)
					}
					return true
				})
				if err != nil {
					t.Fatal(err)
				}
			}
		}
	})
}
