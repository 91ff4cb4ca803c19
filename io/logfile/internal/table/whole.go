package table

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
)

// MaxExact is the magnitude from which a float no longer holds every whole number.
const MaxExact = 1 << 53

// AddNumber appends the number that a text is, given the value that numbers has read from it.
func (c *Cells) AddNumber(value float64, text string, numbers *cell.Numbers) {
	if -MaxExact < value && value < MaxExact {
		c.Values = append(c.Values, value)
	} else {
		c.addDigits(value, text, *numbers) // a copy, so that the cell is not counted twice
	}
}

// addDigits appends a large number: exactly if it is whole and has 64 bits, and else as its float.
func (c *Cells) addDigits(value float64, text string, numbers cell.Numbers) {
	digits, _ := numbers.Digits(text)
	if mark := strings.IndexAny(digits, ".,"); mark >= 0 && strings.Trim(digits[mark+1:], "0") == "" {
		digits = digits[:mark]
	}
	if size, err := strconv.ParseUint(strings.TrimLeft(digits, "+-"), 10, 64); err == nil {
		c.addLarge(size, math.Copysign(1, value))
	} else {
		c.Values = append(c.Values, value)
	}
}

// AddInt appends a whole number, and keeps what its float lacks as a residual.
func (c *Cells) AddInt(v int64) {
	if v > -MaxExact && v < MaxExact {
		c.Values = append(c.Values, float64(v))
	} else if v > 0 {
		c.AddUint(uint64(v))
	} else {
		c.addLarge(-uint64(v), -1)
	}
}

// AddUint is [Cells.AddInt] for a number without a sign.
func (c *Cells) AddUint(v uint64) { c.addLarge(v, 1) }

func (c *Cells) addLarge(size uint64, sign float64) {
	value := float64(size)
	rounded := uint64(0) // 2⁶⁴ wraps to 0, which leaves the difference right
	if value < 1<<64 {
		rounded = uint64(value)
	}
	if residual := float64(int64(size - rounded)); residual != 0 {
		c.Residuals = append(c.Residuals, make([]float64, len(c.Values)-len(c.Residuals))...)
		c.Residuals = append(c.Residuals, sign*residual)
	}
	c.Values = append(c.Values, sign*value)
}

// Residual is what the float in a row lacks of the cell's whole number.
func (c *Cells) Residual(row int) float64 {
	if row < len(c.Residuals) {
		return c.Residuals[row]
	}
	return 0
}

// Spell is the text of the cell in a row. A whole number keeps all its digits.
func (c *Cells) Spell(row int) string {
	switch value := c.Values[row]; {
	case math.IsNaN(value):
		return c.Word(value).Text
	case math.Abs(value) >= MaxExact && math.Abs(value) <= 1<<64:
		whole, _ := big.NewFloat(value).Int(nil)
		return whole.Add(whole, big.NewInt(int64(c.Residual(row)))).String()
	default:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
}
