package named

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// Serial is a capture of a serial port: pairs such as "flow:3.1,level=40", or after a
// stamp that is set off by an arrow or brackets, also bare values.
type Serial struct{}

// Name implements [delimited.LineFormat].
func (Serial) Name() string { return "serial capture" }

// SharesStamps implements [delimited.LineFormat].
func (Serial) SharesStamps() bool { return false }

// separators part the cells of a line. Where it has none of them, spaces do.
const separators = ",;\t|"

// Split implements [delimited.LineFormat]. A line of prose is no row, even if it has a number.
func (Serial) Split(line string, emit func(name, value string)) bool {
	at, rest, marked := cutStamp(strings.TrimSpace(line))
	if at != "" {
		emit(stampName, at)
	}
	values, words, bare := 0, 0, 0
	count := func(name, value string) {
		switch class := cell.Classify(value); {
		case class != cell.Word && class != cell.Empty || table.UnitSuffix(value) != "":
			values++
		case name == "" && class == cell.Word:
			words++
		}
		emit(name, value)
		if name == "" {
			bare++
		}
	}
	rest = strings.TrimRight(strings.TrimPrefix(rest, ">"), separators+" ") // as Teleplot marks its lines
	if after := strings.TrimPrefix(rest, "- "); nameIn(after) > 0 {
		rest = after
	}
	separator := cell.Spaces
	if i := strings.IndexAny(rest, separators[1:]); i >= 0 { // commas may then be decimal marks
		separator = rest[i]
	} else if strings.Contains(rest, ",") {
		separator = ','
	}
	if separator == cell.Spaces && nameIn(rest) > 0 {
		separator = cell.None
	}
	var room [16]string
	for _, piece := range (&cell.Splitter{Separator: separator}).Split(rest, room[:0]) {
		if nameIn(piece) > 0 {
			splitPairs(piece, count)
		} else {
			count("", piece)
		}
	}
	return values > 0 && values >= words && (marked || bare == 0)
}

// nameIn is the length of the name that text starts with, if a colon or an equals sign follows it, and else 0.
func nameIn(text string) int {
	const longest = 60
	end := strings.IndexAny(text[:min(len(text), longest)], ":=")
	if first, _ := utf8.DecodeRuneInString(text); end <= 0 || !unicode.IsLetter(first) && first != '_' {
		return 0
	}
	return end
}

// splitPairs reads "Humidity: 45.0 % Outside temp = 21.5 °C", where only spaces part the pairs.
func splitPairs(text string, emit func(name, value string)) {
	for length := nameIn(text); length > 0; length = nameIn(text) {
		name, rest := strings.TrimSpace(text[:length]), strings.TrimLeft(text[length+1:], " ")
		if quoted, after, closed := strings.Cut(strings.TrimPrefix(rest, `"`), `"`); strings.HasPrefix(rest, `"`) && closed {
			emit(name, quoted)
			text = strings.TrimLeft(after, " ")
			continue
		}
		// A program that forgets a separator writes "t: 250flow: 3".
		if after := strings.TrimLeft(rest, "-.0123456789"); cell.LeadingDigits(strings.TrimPrefix(rest, "-")) > 0 && nameIn(after) > 0 && !strings.ContainsAny(after[:nameIn(after)], " 0123456789") && strings.HasPrefix(after[nameIn(after)+1:], " ") {
			emit(name, rest[:len(rest)-len(after)])
			text = after
			continue
		}
		// The value is one word, and those after it that are its unit or cannot start a name.
		end := wordEnd(rest, 0)
		for end < len(rest) {
			next := wordEnd(rest, end)
			if word := strings.TrimLeft(rest[end:next], " "); nameIn(strings.TrimLeft(rest[end:], " ")) > 0 && (!naming.IsUnit(word) || strings.IndexAny(strings.TrimLeft(rest[next:], " "), ":=") == 0) {
				break
			}
			end = next
		}
		value, _, _ := strings.Cut(rest[:end], " -") // a dash may part the pairs
		if strings.Trim(rest[len(value):end], " -:>") != "" {
			value = rest[:end]
		}
		emit(name, value)
		text = strings.TrimLeft(rest[end:], " ")
	}
}

// wordEnd is where the first word from an offset on ends.
func wordEnd(text string, from int) int {
	from = len(text) - len(strings.TrimLeft(text[from:], " "))
	if end := strings.IndexByte(text[from:], ' '); end >= 0 {
		return from + end
	}
	return len(text)
}
