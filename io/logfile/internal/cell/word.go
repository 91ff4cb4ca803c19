package cell

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"zonescope/engine/signal"
)

// Class is what a cell holds.
type Class uint8

// The classes of cells.
const (
	Empty   Class = iota
	Missing       // NaN, n/a, a spreadsheet error
	Nothing       // "none": missing among numbers, and a word among words
	Number
	False
	True
	Word
)

// Classify tells what a cell holds.
func Classify(text string) Class {
	if text == "" {
		return Empty
	}
	numbers := Numbers{Mark: '.'}
	if _, ok := numbers.Digits(text); ok {
		return Number
	}
	if len(text) > 14 {
		return Word
	}
	switch lower := strings.ToLower(text); lower {
	case "nan", "-nan", "+nan", "nan(ind)", "-nan(ind)", "nat", "-", "--", "---", "----", "–", "—", "n/a", "n.a.", "na", "<na>", "null", `\n`, "?",
		"#n/a", "#nv", "#na", "1.#qnan", "-1.#qnan", "-1.#ind", "1.#ind":
		return Missing
	case "none", "nil", "missing", "unavailable":
		return Nothing
	case "true", "on", "yes", "wahr", "ein", "vrai", "verdadero":
		return True
	case "false", "off", "no", "falsch", "aus", "faux", "falso":
		return False
	default:
		if last := lower[len(lower)-1]; lower[0] == '#' && (last == '!' || last == '?' || last == '#' && len(lower) > 2) {
			return Missing
		}
	}
	return Word
}

// UTF8 is text if that is valid UTF-8, and else its reading as Windows-1252.
func UTF8(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte decodes
	}
	return text
}

// NeedsGuard tells whether a word is written after an apostrophe, which [Clean] drops.
func NeedsGuard(text string) bool {
	return Classify(text) != Word || strings.ContainsRune("=+-@'", rune(text[0]))
}

// Clean makes a cell fit to keep as a name or a word. It drops the apostrophe that
// guards a cell from being run as a spreadsheet formula, or taken for other than text.
func Clean(text string) string {
	text = UTF8(text)
	if rest, ok := strings.CutPrefix(text, "'"); ok && NeedsGuard(rest) {
		text = rest
	}
	return strings.Clone(strings.TrimSpace(strings.ReplaceAll(text, "\v", " ")))
}

// Tally counts the cells of a channel by class, to find its kind.
type Tally struct {
	Numbers, Flags, Words int
	// Fractions says that not all numbers are whole.
	Fractions bool
	first     string // the first word or flag
	varied    bool   // there are others than the first
}

// Add counts a cell. It may keep text.
func (t *Tally) Add(class Class, text string) {
	switch class {
	case Number:
		t.Numbers++
		t.Fractions = t.Fractions || strings.Trim(text, "+-0123456789") != "" && strings.ContainsAny(strings.TrimRight(strings.TrimRight(text, "0"), ".,"), ".,")
		return
	case True, False:
		t.Flags++
	case Word:
		t.Words++
	default:
		return
	}
	if t.first == "" {
		t.first = text
	}
	t.varied = t.varied || text != t.first
}

// Kind is the kind of channel that the cells make. Numbers win against fewer
// words, and against one word such as OPEN that a failed sensor repeats. But whole
// numbers among many different words are labels too, as the gears in P R N 1 2 3 are.
func (t Tally) Kind() signal.Kind {
	const swamped, few = 50, 4
	others := t.Words + t.Flags
	switch {
	case t.varied && !t.Fractions && t.Words > few && few*t.Words >= t.Numbers:
		return signal.Text
	case t.Numbers >= others, !t.varied && swamped*t.Numbers >= others:
		return signal.Number
	case t.Flags > t.Words && t.Words <= 1:
		return signal.Flag
	}
	return signal.Text
}
