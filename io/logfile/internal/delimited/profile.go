package delimited

import (
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/table"
)

// profile is what the sample shows of a column, beyond what a [table.Column] says.
type profile struct {
	filled, words int
	last          int  // the index in the body of the last filled cell
	blank         bool // it has neither a name nor, so far, a value
	full          bool // no cell is empty
	decimals      int  // if many cells all have the same number of them, even where the last is 0, and else -1
	shortest      int  // the length of the shortest of many cells, or 0
	census        cell.Census
}

// profileColumns finds what each column holds, and gives it a kind for now.
func (d *detector) profileColumns() {
	d.profiles, d.Sampled = make([]profile, len(d.Columns)), len(d.body)
	for i := range d.Columns {
		d.profileColumn(i)
	}
	d.findAsides()
	for i := len(d.Columns) - 1; i >= 0; i-- {
		column, p := &d.Columns[i], &d.profiles[i]
		atEdge := i == len(d.Columns)-1 || d.profiles[i+1].blank || i < d.lead
		_, value, _ := cutNote(column.Name)
		switch {
		case column.Unit == "text":
			column.Kind, column.Unit, column.Given = signal.Text, "", true
		case column.Aside || p.filled == 0 && (value != "" || knownNote(column.Name) && i >= d.width-1):
			column.Unused, column.Holds = true, table.Empty
		case p.filled == 0 && column.Name == "" && (d.Named || atEdge || d.Columns[i+1].Aside):
			column.Unused, p.blank = true, true
		}
	}
}

func (d *detector) profileColumn(i int) {
	p, column := &d.profiles[i], &d.Columns[i]
	var tally cell.Tally
	suffixes, decimals := map[string]int{}, map[int]bool{}
	column.Sample, p.shortest = make([]string, len(d.body)), len(d.body[0].cell(i))
	for at, r := range d.body {
		text := r.cell(i)
		column.Sample[at] = text
		if at < len(d.body)-1 { // the last may be cut off
			p.shortest = min(p.shortest, len(text))
			decimals[len(text)-1-strings.LastIndexAny(text, ".,")] = strings.ContainsAny(text, ".,")
		}
		switch r.shape(i) {
		case table.Empty:
			continue
		case table.Number:
			tally.Add(cell.Number, text)
			if last := text[len(text)-1]; last-'0' > 9 {
				suffixes[table.UnitSuffix(text)]++
			}
		case table.Word:
			tally.Add(cell.Classify(text), text)
		}
		p.filled, p.last = p.filled+1, at
	}
	counts := column.Examine(func(row int) table.Shape { return d.body[row].shape(i) })
	column.Kind, p.words, p.full, p.decimals = tally.Kind(), counts[table.Word], p.shortest > 0, -1
	const many = 10
	padded := slices.ContainsFunc(column.Sample[:len(d.body)-1], func(text string) bool { return strings.HasSuffix(text, "0") })
	for count, marked := range decimals {
		if marked && len(decimals) == 1 && len(d.body) > many && (padded || len(d.body) > 5*many) {
			p.decimals = count
		}
	}
	if len(d.body) <= many {
		p.shortest = 0
	}
	for suffix, count := range suffixes {
		if 2*count > counts[table.Number] && suffix != "" {
			column.Numbers.Suffix, column.Unit = suffix, cell.Clean(suffix)
		}
	}
	numbers := cell.Numbers{Mark: '.', Suffix: column.Numbers.Suffix}
	for _, r := range d.body {
		if r.shape(i) == table.Number && column.Kind == signal.Number {
			numbers.Digits(r.cells[i])
		}
	}
	p.census = numbers.Census
}

// findAsides marks the columns of settings that stand beside the first rows: a
// column of labels that soon ends, and its neighbours that end with it.
func (d *detector) findAsides() {
	const longest = 40
	ends := func(i int) bool {
		return d.profiles[i].filled == 0 || d.profiles[i].last < min(longest, len(d.body)-1)
	}
	for i := range d.Columns {
		unnamed := !d.Named || d.Columns[i].Name == "" || i > d.lead && d.profiles[i-1].filled == 0 && d.Columns[i-1].Name == ""
		labels := d.profiles[i].words > 0 && d.profiles[i].words == d.profiles[i].filled && (d.Named || d.body[0].shape(i) == table.Word)
		if d.Columns[i].Aside || !unnamed || !labels || !ends(i) || i+1 == len(d.Columns) || d.profiles[i+1].filled == 0 || !ends(i+1) {
			continue
		}
		for _, r := range d.body[:d.profiles[i].last+1] {
			if r.cell(i) != "" {
				d.addNote(r.cell(i), []string{r.cell(i + 1), r.cell(i + 2)}, i+1)
			}
		}
		for j := i; j < len(d.Columns) && j < i+3 && ends(j); j++ {
			d.Columns[j].Aside = true
		}
	}
}
