package table

import (
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// Shape is what a cell looks like, before its column is known.
type Shape uint8

// The shapes.
const (
	Empty Shape = iota
	Missing
	Number
	Time // a date, a clock time, or a length of time such as 1:30:00
	Word
)

// IsValue reports whether s is a number or a time.
func (s Shape) IsValue() bool { return s == Number || s == Time }

// ShapeOf is the shape of a cell.
func ShapeOf(text string) Shape {
	switch cell.Classify(text) {
	case cell.Empty:
		return Empty
	case cell.Missing, cell.Nothing:
		return Missing
	case cell.Number:
		return Number
	}
	if UnitSuffix(text) != "" {
		return Number
	}
	if _, ok := stamp.Parse(text, ""); ok {
		return Time
	}
	return Word
}

// UnitSuffix is the unit of a cell such as "3.3 V", or "".
func UnitSuffix(text string) string {
	numbers := cell.Numbers{Mark: '.', Suffix: cell.Suffix(text)}
	if numbers.Suffix == "" || strings.ContainsAny(numbers.Suffix, "0123456789") || numbers.Suffix[0] == '/' || !naming.IsUnit(cell.Clean(numbers.Suffix)) {
		return ""
	}
	if _, ok := numbers.Digits(text); !ok {
		return ""
	}
	return numbers.Suffix
}

// Examine sets what the column holds from its sample, and counts the cells of each shape.
func (c *Column) Examine(shape func(row int) Shape) (counts [Word + 1]int) {
	var first [Word + 1]string
	for row, text := range c.Sample {
		s := shape(row)
		counts[s]++
		if counts[s] == 1 {
			first[s] = text
		}
	}
	switch {
	case counts[Number] > 0 && counts[Number] >= counts[Word]+counts[Time]:
		c.Holds = Number
	case counts[Time] > 0 && counts[Time] >= counts[Word]:
		c.Holds = Time
	case counts[Word] > 0:
		c.Holds = Word
	case counts[Missing] > 0:
		c.Holds = Missing
	default:
		c.Holds = Empty
	}
	c.Example = first[Number]
	if c.Holds == Time {
		c.Example = first[Time]
	}
	return counts
}
