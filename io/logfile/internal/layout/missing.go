package layout

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
)

// missing is the numbers and words that the user says stand for no value.
type missing struct {
	numbers []float64
	words   []string
}

func parseMissing(list string) (m missing) {
	for text := range strings.SplitSeq(list, ",") {
		text = strings.TrimSpace(text)
		if text != "" {
			m.words = append(m.words, text)
		}
		if number, ok := (&cell.Numbers{Mark: '.'}).Float(text); ok {
			m.numbers = append(m.numbers, number, float64(float32(number))) // a file may store it in 32 bits
		}
	}
	return m
}

func (m *missing) hasWord(text string) bool {
	return slices.ContainsFunc(m.words, func(word string) bool { return strings.EqualFold(word, text) })
}

// mark makes those names missing that the user has listed.
func (m *missing) mark(names signal.Names) signal.Names {
	if len(m.words) == 0 {
		return names
	}
	list := slices.Collect(names.All())
	for i, name := range list {
		list[i].Missing = name.Missing || m.hasWord(name.Word) || name.Low == name.High && slices.Contains(m.numbers, name.Low)
	}
	return signal.NewNames(list)
}

// isPlaceholder reports whether instruments write a number where they have no value: a run
// of nines, the end of an integer's range, or the likes of 9.9E37.
func isPlaceholder(value float64) bool {
	size := math.Abs(value)
	if size < 999 {
		return false
	}
	switch float32(size) {
	case 999, 999.9, 999.99, 999.25, 6999, 7999, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999, 99999999:
		return true
	case 32767, 32768, 65535, 1 << 31, 1 << 32: // 32 bits do not tell the last two from their neighbours
		return true
	}
	return size >= 9e29
}

// extent is the range of a channel's values, with what may be placeholders kept apart.
type extent struct {
	min, max       float64
	oddMin, oddMax float64
}

func newExtent() extent { return extent{math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)} }

// include takes a value that lies beyond min or max.
func (e *extent) include(value float64) {
	if isPlaceholder(value) {
		e.oddMin, e.oddMax = min(e.oddMin, value), max(e.oddMax, value)
	} else {
		e.min, e.max = min(e.min, value), max(e.max, value)
	}
}

// placeholders are those that lie much further from the other values than these do from each other.
func (e *extent) placeholders() (found []string) {
	const far = 3
	for _, odd := range slices.Compact([]float64{e.oddMin, e.oddMax}) {
		if gap := max(e.min-odd, odd-e.max); e.min <= e.max && !math.IsInf(odd, 0) && gap > max(far*(e.max-e.min), math.Abs(odd)/4) {
			found = append(found, spell(odd))
		}
	}
	return found
}

// spell writes a number with the fewest digits by which [parseMissing] finds it again.
func spell(number float64) string {
	if number == math.Trunc(number) && math.Abs(number) < 1e15 {
		return strconv.FormatFloat(number, 'f', 0, 64)
	}
	if float64(float32(number)) == number {
		return strconv.FormatFloat(number, 'g', -1, 32)
	}
	return strconv.FormatFloat(number, 'g', -1, 64)
}

// reportPlaceholders gives one warning for each number that looks like one.
func (b *Builder) reportPlaceholders(account *guess.Account, named []signal.Channel) {
	channels := map[string][]string{}
	for i, c := range b.channels {
		for _, number := range c.placeholders() {
			if c.Kind == signal.Number && !c.column.MarksMissing {
				channels[number] = append(channels[number], named[i].Name)
			}
		}
	}
	for _, number := range slices.Sorted(maps.Keys(channels)) {
		account.Suggest(fmt.Sprintf("%s in %s looks like a placeholder, but is read as a number: --missing %s makes it no value",
			number, guess.QuoteAll(channels[number]), number), guess.Missing, number)
	}
}
