package signal

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

var powersOfTen = func() (powers [19]int64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 10 * powers[i-1]
	}
	return powers
}()

// maxTimeText bounds the digits, and so the work, of one time.
const maxTimeText = 200

var timeSyntax = regexp.MustCompile(`^([+-]?(?:\d+\.?\d*|\.\d+))(?:[eE]([+-]?\d{1,3}))?\s*([a-zA-Zµμ]*)$`)

// unitLength gives a unit of time as factor × 10^exponent seconds.
func unitLength(unit string) (factor int64, exponent int, ok bool) {
	switch unit {
	case "fs":
		return 1, -15, true
	case "ps":
		return 1, -12, true
	case "ns":
		return 1, -9, true
	case "us", "µs", "μs": // the micro sign and the Greek letter
		return 1, -6, true
	case "ms":
		return 1, -3, true
	case "s", "":
		return 1, 0, true
	case "min":
		return 60, 0, true
	case "h":
		return 3600, 0, true
	}
	return 0, 0, false
}

// Parse reads a decimal with an optional unit, such as "0.3", "1e-6" or "20 ms".
// Without a unit it is in seconds. Digits beyond a tick round to the nearest.
func (k Tick) Parse(text string) (Time, error) {
	if len(text) > maxTimeText {
		return 0, fmt.Errorf("a time has at most %d characters", maxTimeText)
	}
	parts := timeSyntax.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return 0, fmt.Errorf("%q is not a time: write a number and a unit, such as 1.5 s or 20 ms", text)
	}
	factor, exponent, ok := unitLength(parts[3])
	if !ok {
		return 0, fmt.Errorf("%q is not a unit of time: use ps, ns, us, ms, s, min or h", parts[3])
	}
	written, _ := strconv.Atoi(parts[2]) // absent means 0
	ticks, _ := new(big.Rat).SetString(parts[1] + "e" + strconv.Itoa(written+exponent+k.Digits()))
	nearest, err := strconv.ParseInt(ticks.Mul(ticks, big.NewRat(factor, 1)).FloatString(0), 10, 64)
	if err != nil || Time(nearest) > MaxTime || Time(nearest) < -MaxTime {
		return 0, fmt.Errorf("%s: %w (at most %s s in steps of 1 %s)", text, ErrTimeRange, k.Format(MaxTime), k)
	}
	return Time(nearest), nil
}
