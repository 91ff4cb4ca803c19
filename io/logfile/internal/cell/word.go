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
	Nothing       // such as "none": a missing value in a column of numbers, but a word in a column of text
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

// UTF8 returns text unchanged if it is valid UTF-8, and otherwise decodes it as Windows-1252.
func UTF8(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte decodes
	}
	return text
}

// NeedsGuard reports whether a text must be written with an apostrophe in front, so that it is
// not read as a spreadsheet formula, a number, a flag or a missing value. [Clean] removes the apostrophe.
func NeedsGuard(text string) bool {
	return Classify(text) != Word || strings.ContainsRune("=+-@'", rune(text[0]))
}

// Clean returns a copy of a cell to keep as a name or a text value: in UTF-8, trimmed,
// and without the apostrophe that [NeedsGuard] describes.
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
	varied    bool   // some word or flag differs from the first
}

// Add counts a cell. It may keep a reference to text.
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

// Kind chooses the kind of the channel. It is numeric if at least half of its cells are
// numbers, or if the others all repeat one word, such as the OPEN of a failed sensor.
// But whole numbers mixed with many differing words are text, like the gears P R N 1 2 3.
func (t Tally) Kind() signal.Kind {
	const (
		repeatsPerNumber = 50 // how often a failed sensor's word may come for each number
		few              = 4
	)
	others := t.Words + t.Flags
	switch {
	case t.varied && !t.Fractions && t.Words > few && few*t.Words >= t.Numbers:
		return signal.Text
	case t.Numbers >= others, !t.varied && repeatsPerNumber*t.Numbers >= others:
		return signal.Number
	case t.Flags > t.Words && t.Words <= 1:
		return signal.Flag
	}
	return signal.Text
}
