package layout

import (
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
)

// profile is what the sample shows of a column.
type profile struct {
	filled, numbers, moments, words int
	last                            int  // the index in the body of the last filled cell
	aside                           bool // it holds settings beside the table
	census                          cell.Census
}

func (p profile) isNumeric() bool { return p.numbers > 0 && p.numbers >= p.words+p.moments }
func (p profile) isTimes() bool   { return p.moments > 0 && p.moments >= p.words && !p.isNumeric() }

// profileColumns finds what each column holds, and gives it a role and a kind for now.
func (d *detector) profileColumns() error {
	if len(d.Columns) > MaxColumns {
		d.Columns = d.Columns[:MaxColumns]
	}
	d.profiles = make([]profile, len(d.Columns))
	for i := range d.Columns {
		d.profileColumn(i)
	}
	d.findAsides()
	for i := len(d.Columns) - 1; i >= 0; i-- {
		column, p := &d.Columns[i], d.profiles[i]
		atEdge := i == len(d.Columns)-1 || d.Columns[i+1].Role == Blank || i < d.lead
		_, value, _ := cutNote(column.Name)
		switch {
		case column.Unit == "text":
			column.Role, column.Kind, column.Unit, column.Given = Value, signal.Text, "", true
		case p.aside || p.filled == 0 && (value != "" || knownNote(column.Name) && i >= d.MinCells-1):
			column.Role = Ignored
		case p.filled == 0 && column.Name == "" && (d.Headed || atEdge || d.profiles[i+1].aside):
			column.Role = Blank
		case p.isTimes():
			column.Role = Lapse
		default:
			column.Role = Value
		}
	}
	return d.takeTextColumns()
}

func (d *detector) profileColumn(i int) {
	p, column := &d.profiles[i], &d.Columns[i]
	var tally cell.Tally
	suffixes, decimals := map[string]int{}, map[int]bool{}
	column.Shortest = len(d.body[0].cell(i))
	for at, r := range d.body {
		text := r.cell(i)
		if at < len(d.body)-1 { // the last may be cut off
			column.Shortest = min(column.Shortest, len(text))
			decimals[len(text)-1-strings.LastIndexAny(text, ".,")] = strings.ContainsAny(text, ".,")
		}
		switch r.shape(i) {
		case empty:
			continue
		case number:
			p.numbers++
			tally.Add(cell.Number, text)
			if last := text[len(text)-1]; last-'0' > 9 {
				suffixes[unitSuffix(text)]++
			}
		case moment:
			p.moments++
		case word:
			p.words++
			tally.Add(cell.Classify(text), text)
		}
		p.filled, p.last = p.filled+1, at
	}
	column.Kind, column.Full, column.Decimals = tally.Kind(), column.Shortest > 0, -1
	const many = 10
	for count, marked := range decimals {
		if marked && len(decimals) == 1 && len(d.body) > many {
			column.Decimals = count
		}
	}
	if len(d.body) <= many {
		column.Shortest = 0
	}
	for suffix, count := range suffixes {
		if 2*count > p.numbers && suffix != "" {
			column.Numbers.Suffix, column.Unit = suffix, cell.Clean(suffix)
		}
	}
}

// findAsides marks the columns of settings that stand beside the first rows: a
// column of labels that soon ends, and its neighbours that end with it.
func (d *detector) findAsides() {
	const longest = 40
	ends := func(i int) bool {
		return d.profiles[i].filled == 0 || d.profiles[i].last < min(longest, len(d.body)-1)
	}
	for i := range d.Columns {
		unnamed := !d.Headed || d.Columns[i].Name == "" || i > d.lead && d.profiles[i-1].filled == 0 && d.Columns[i-1].Name == ""
		labels := d.profiles[i].words > 0 && d.profiles[i].words == d.profiles[i].filled && (d.Headed || d.body[0].shape(i) == word)
		if d.profiles[i].aside || !unnamed || !labels || !ends(i) || i+1 == len(d.Columns) || d.profiles[i+1].filled == 0 || !ends(i+1) {
			continue
		}
		for _, r := range d.body[:d.profiles[i].last+1] {
			if r.cell(i) != "" {
				d.addNote(r.cell(i), []string{r.cell(i + 1), r.cell(i + 2)}, i+1)
			}
		}
		for j := i; j < len(d.Columns) && j < i+3 && ends(j); j++ {
			d.profiles[j].aside = true
		}
	}
}

func (d *detector) takeTextColumns() error {
	if d.given[guess.TextColumns] == "" {
		return nil
	}
	columns, err := d.columnsNamed(guess.TextColumns, ",")
	for _, i := range columns {
		d.Columns[i].Role, d.Columns[i].Kind, d.Columns[i].Given = Value, signal.Text, true
	}
	return err
}

// valueColumns lists the columns in a range that are channels.
func (d *detector) valueColumns(from, to int) []int {
	var columns []int
	for i := from; i < to; i++ {
		if slices.Contains([]Role{Value, Lapse}, d.Columns[i].Role) {
			columns = append(columns, i)
		}
	}
	return columns
}
