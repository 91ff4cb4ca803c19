package delimited

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/table"
)

// separators are the usual ones. The prior says how unlikely each is to be in a line by chance.
var separators = []struct {
	name  string
	char  byte
	prior float64
}{{"tab", '\t', 1}, {"semicolon", ';', 1}, {"bar", '|', 1}, {"comma", ',', 0.99}, {"spaces", cell.Spaces, 0.94}, {"none", cell.None, 0.98}}

// oddWidth is what is left of the weight of a row that has more or fewer cells than most.
const oddWidth = 0.3

// loneValue is what is left of that of a row with one value among other cells.
const loneValue = 0.4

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

// cuts proposes the ways to cut the lines into cells, each as a detector whose rows are cut so.
func (d *detector) cuts() (found []*detector) {
	if len(d.rows) == 0 {
		return nil
	}
	commented := 0
	for _, r := range d.rows[len(d.rows)/2:] {
		if r.comment && len(r.text) > 1 && r.text[1]-'0' <= 9 {
			commented++
		}
	}
	d.comments = 4*commented <= len(d.rows) // else rows start with the likes of #17
	for i := range d.rows {
		d.rows[i].comment = d.rows[i].comment && d.comments
	}
	stated, _ := SeparatorOf(d.given[guess.Separator])
	if declared, found := strings.CutPrefix(strings.ToLower(strings.Trim(d.rows[0].text, `"`)), "sep="); found && declared != "" {
		own, _ := SeparatorOf(declared[:1])
		d.rows, stated = d.rows[1:], cmp.Or(stated, own)
	}
	for _, cut := range d.promisingCuts(cmp.Or(stated, d.sample.Separator)) {
		cut.rows = cut.weighed(d.rows)
		found = append(found, cut)
	}
	return found
}

var listOfNumbers = regexp.MustCompile(`[(\[] *[-+]?[0-9.][-+0-9.eE]*[, ]+[-+0-9.]`)

// promisingCuts tries each separator on some of the lines, which spares most of them the whole sample.
func (d *detector) promisingCuts(stated byte) []*detector {
	const each = 30 // of the last lines, and of lines from all over
	var probe []sampleLine
	rows := slices.DeleteFunc(slices.Clone(d.rows), func(r sampleLine) bool {
		return r.comment || r.line < d.given.Line(guess.DataLine) || r.line <= d.given.Line(guess.HeaderLine)
	})
	for i, r := range rows {
		if i%(len(rows)/each+1) == 0 || i >= len(rows)-each {
			probe = append(probe, r)
		}
	}
	var cuts []*detector
	add := func(separator byte, prior float64) {
		cut := *d
		cut.splitter.Separator, cut.explains = separator, prior
		cuts = append(cuts, &cut)
		if separator != cell.None && slices.ContainsFunc(probe, func(r sampleLine) bool { return listOfNumbers.MatchString(r.text) }) {
			lists := cut
			lists.splitter.Lists = true
			cuts = append(cuts, &lists)
		}
		if separator != cell.None && separator != cell.Spaces && len(probe) > 0 && hasLead(cut.splitter.Split(probe[len(probe)/2].text, nil)[0]) {
			lead := cut
			lead.splitter.Lead = true
			cuts = append(cuts, &lead)
		}
	}
	if stated != 0 {
		d.stated = true
		add(stated, 1)
		return cuts
	}
	for _, s := range separators {
		switch mark := d.given[guess.Decimal]; {
		case s.char == ',' && mark == "comma", s.char == cell.None && (mark == "point" || d.hasWordsWithCommas()):
			add(s.char, 0.5*s.prior)
		case s.char == cell.Spaces || s.char == cell.None || slices.ContainsFunc(probe, func(r sampleLine) bool { return strings.IndexByte(r.text, s.char) >= 0 }):
			add(s.char, s.prior)
		}
	}
	scores, best := map[*detector]float64{}, 0.0
	for _, cut := range cuts {
		byWidth := map[int]float64{}
		for _, r := range cut.weighed(probe) {
			byWidth[len(r.cells)] += r.weight * cut.explains
			scores[cut] = max(scores[cut], byWidth[len(r.cells)])
		}
		best = max(best, scores[cut])
	}
	least := 0.2 * best
	if best > 0.9*float64(len(probe)) { // hardly anything is left to explain
		least = 0.95 * best
	}
	return slices.DeleteFunc(cuts, func(cut *detector) bool { return scores[cut] < least })
}

// hasLead reports whether a cell is a stamp and a number. Two bare numbers with a space between them may be one stamp.
func hasLead(text string) bool {
	lead, value := cell.CutLead(text)
	if table.ShapeOf(text) != table.Word || table.ShapeOf(value) != table.Number {
		return false
	}
	return table.ShapeOf(lead).IsValue() && strings.ContainsAny(text, ":|;\t")
}

// hasWordsWithCommas reports whether a line such as "t,v" stands right above one such as "0,5", which is then no single number.
func (d *detector) hasWordsWithCommas() bool {
	for i := 1; i < len(d.rows); i++ {
		above := d.rows[i-1].text
		if above[0] >= 'A' && strings.Contains(above, ",") && !strings.Contains(above, ", ") && cell.Classify(d.rows[i].text) == cell.Number {
			return true
		}
	}
	return false
}

// weighed is a copy of some lines that is cut into cells, and has the weight of each as a row of data.
func (d *detector) weighed(lines []sampleLine) []sampleLine {
	rows, labels, width := make([]sampleLine, 0, len(lines)), map[string]int{}, 0
	for _, r := range lines {
		r.split(&d.splitter, width)
		if r.extent > 0 {
			rows, width = append(rows, r), len(r.cells)
		}
		if r.shape(0) == table.Word {
			labels[r.cells[0]]++
		}
	}
	for i := range rows {
		r := &rows[i]
		values, alone := r.values(), len(r.cells) == 1
		if r.comment || values == 0 || alone && (d.splitter.Separator != cell.None || r.shape(0) != table.Number) && !d.stated {
			continue
		}
		r.weight = r.clarity(d.splitter.Separator)
		if values == 1 && !alone {
			r.weight *= loneValue
		}
		if r.shape(0) == table.Word && labels[r.cells[0]] == 1 && cell.LeadingDigits(r.cells[0]) == 0 { // as a setting has, and no stamp
			r.weight *= 0.25
		}
	}
	return rows
}

// clarity is the share of a line's text that lies in cells which are plainly one thing.
func (r *sampleLine) clarity(separator byte) float64 {
	total, clear := 0.0, 0.0
	for i, text := range r.cells {
		credit := 1.0
		switch {
		case r.shapes[i] == table.Word && (holdsCells(text, separator) || i == 0 && hasLead(text)) && (!strings.Contains(r.text, `"`+text) || cell.Items(text) != nil):
			credit = 0.3
		case r.shapes[i] != table.Number:
		case text[len(text)-1] == ',':
			credit = 0.5
		case separator == ',' && i == 1 && len(r.cells) == 2 && len(text) > 1 && text[0] == '0' && cell.LeadingDigits(text) == len(text): // the 05 of 1,05
			credit = 0.5
		}
		total, clear = total+float64(len(text)+1), clear+credit*float64(len(text)+1)
	}
	return clear / total
}

// holdsCells reports whether a word looks like several cells that another separator would part.
func holdsCells(text string, separator byte) bool {
	if !strings.ContainsAny(text, "0123456789") {
		return len(text) == 1 && strings.Contains(",;|", text)
	}
	if separator == cell.Spaces {
		return strings.ContainsAny(text, ",;|()[]")
	}
	isNumber := func(part string) bool { return cell.Classify(strings.Trim(part, " ()[]")) == cell.Number }
	parts := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(",;|\t", r) })
	if len(parts) > 1 {
		return slices.ContainsFunc(parts, isNumber)
	}
	parts = strings.Fields(text)
	return (len(parts) > 1 || strings.ContainsAny(text, "()[]")) && !slices.ContainsFunc(parts, func(part string) bool { return !isNumber(part) })
}
