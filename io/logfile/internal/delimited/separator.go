package delimited

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/table"
)

// separators are the usual ones. Of two that fit, the earlier is less likely to be there by chance.
var separators = []struct {
	name string
	char byte
}{{"tab", '\t'}, {"semicolon", ';'}, {"bar", '|'}, {"comma", ','}, {"spaces", cell.Spaces}, {"none", cell.None}}

// SeparatorOf is the separator that a setting names.
func SeparatorOf(name string) (byte, bool) {
	for _, s := range separators {
		if name == s.name {
			return s.char, true
		}
	}
	switch {
	case name == `\t`:
		return '\t', true
	case name == "space":
		return cell.Spaces, true
	case len(name) == 1 && name[0] < 0x80 && !strings.Contains("\"\r\n.+-0123456789", name):
		return name[0], true
	}
	return 0, false
}

func separatorName(char byte) string {
	for _, s := range separators {
		if char == s.char {
			return s.name
		}
	}
	return string(rune(char))
}

func (d *detector) findSeparator() error {
	if len(d.rows) == 0 {
		return ErrNoTable
	}
	commented := 0
	for _, r := range d.rows[len(d.rows)/2:] {
		if r.comment && len(r.text) > 1 && r.text[1]-'0' <= 9 {
			commented++
		}
	}
	d.comments = 4*commented <= len(d.rows) // else rows start with the likes of #17
	separator, ok := SeparatorOf(d.given[guess.Separator])
	if declared, found := strings.CutPrefix(strings.ToLower(strings.Trim(d.rows[0].text, `"`)), "sep="); found && declared != "" {
		d.rows = d.rows[1:]
		if !ok {
			separator, ok = SeparatorOf(declared[:1])
		}
	}
	separator = cmp.Or(separator, d.sample.Separator)
	if !ok && separator == 0 {
		separator = d.likeliestSeparator()
	}
	d.splitter.Separator = separator
	for i, width := 0, 0; i < len(d.rows); i++ {
		d.rows[i].comment = d.rows[i].comment && d.comments
		d.rows[i].split(&d.splitter, width)
		width = len(d.rows[i].cells)
	}
	d.rows = slices.DeleteFunc(d.rows, func(r sampleLine) bool { return r.extent == 0 })
	if d.sample.Separator == 0 {
		d.Decide(guess.Separator, separatorName(separator))
	}
	return nil
}

func (d *detector) likeliestSeparator() byte {
	const judged = 60
	rows := slices.DeleteFunc(slices.Clone(d.rows), func(r sampleLine) bool {
		return r.comment && d.comments || r.line < d.given.Line(guess.DataLine) || r.line <= d.given.Line(guess.HeaderLine)
	})
	rows = rows[max(0, len(rows)-judged):]
	scores := map[byte]int{}
	best := 0
	for _, s := range separators {
		scores[s.char] = scoreSeparator(rows, s.char)
		best = max(best, scores[s.char])
	}
	for _, s := range separators {
		switch score := scores[s.char]; {
		case score <= 0 || 2*score < best:
		case s.char != ',' && s.char != cell.Spaces && s.char != cell.None && scores[','] >= score: // it only pads, or stands in a text
		case s.char == '\t' && padsWithTabs(rows) && scores[cell.Spaces] >= score:
		case s.char == ',' && scores[cell.None] >= score && d.isOneColumn():
		default:
			return s.char
		}
	}
	return ','
}

// scoreSeparator counts the most rows that a separator cuts into the same number of
// clean cells, some of them values.
func scoreSeparator(rows []sampleLine, separator byte) int {
	splitter := cell.Splitter{Separator: separator}
	byWidth := map[int]int{}
	best := 0
	for _, r := range rows {
		if separator > cell.Spaces && strings.IndexByte(r.text, separator) < 0 {
			continue
		}
		r.split(&splitter, 0)
		if r.values() == 0 || len(r.cells) == 1 && separator != cell.None {
			continue
		}
		clean := true
		for i, text := range r.cells {
			clean = clean && (r.shapes[i] != table.Word || strings.Contains(r.text, `"`+text) || !holdsCells(text, separator))
		}
		if clean {
			byWidth[len(r.cells)]++
			best = max(best, byWidth[len(r.cells)])
		}
	}
	return best
}

// holdsCells reports whether a cell looks like several that another separator would part.
func holdsCells(text string, separator byte) bool {
	if separator == cell.Spaces {
		return strings.ContainsAny(text, ",;|") && strings.ContainsAny(text, "0123456789") || len(text) == 1 && strings.Contains(",;|", text)
	}
	others := ";|\t"
	if separator != ',' {
		others = "\t" // lists such as 1,2,3 and a;b do occur within cells
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(others, r) })
	if len(parts) > 1 && slices.ContainsFunc(parts, func(part string) bool { return cell.Classify(part) == cell.Number }) {
		return true
	}
	parts = strings.Fields(text)
	return len(parts) > 1 && !slices.ContainsFunc(parts, func(part string) bool { return cell.Classify(part) != cell.Number })
}

// padsWithTabs reports whether runs of tabs only line columns up: rows then differ in
// their tabs, but not in their words.
func padsWithTabs(rows []sampleLine) bool {
	tabs, words := map[int]bool{}, map[int]bool{}
	padded := false
	for _, r := range rows {
		text := strings.Trim(r.text, " \t")
		if !strings.Contains(text, "\t") {
			continue
		}
		padded = padded || strings.Contains(text, "\t\t")
		tabs[strings.Count(text, "\t")], words[len(strings.Fields(text))] = true, true
	}
	return padded && len(tabs) > 1 && len(words) == 1
}

// startsRise reports whether what stands before the comma grows from each row to the next, as a time does.
func startsRise(rows []sampleLine) bool {
	last := math.MinInt
	for _, r := range rows {
		before, _, _ := strings.Cut(r.text, ",")
		if start, err := strconv.Atoi(strings.TrimSpace(before)); err == nil {
			if start <= last {
				return false
			}
			last = start
		}
	}
	return true
}

// isOneColumn reports whether lines such as 0,455 are one number each. They are if
// the line above them is one name, or if only that fits a given decimal mark or rate.
func (d *detector) isOneColumn() bool {
	first := slices.IndexFunc(d.rows, func(r sampleLine) bool { return cell.Classify(strings.TrimSpace(r.text)) == cell.Number })
	if first > 0 && !d.rows[first-1].comment {
		return !strings.Contains(d.rows[first-1].text, ",") && (d.given[guess.Rate] != "" || !startsRise(d.rows[first:]))
	}
	zeroLed := slices.ContainsFunc(d.rows, func(r sampleLine) bool {
		_, after, _ := strings.Cut(r.text, ",")
		return len(after) > 1 && after[0] == '0'
	})
	return d.given[guess.Decimal] == "comma" || zeroLed && d.given[guess.Rate] != ""
}
