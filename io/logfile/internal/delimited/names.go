package delimited

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// This file proposes names for the columns, and scores them. A line with a word for each column
// scores about 1, and 1 more if it names the time.

const (
	// farReach is how many lines above the data are searched for names.
	farReach = 5000

	// plainNames is a score that ends the search.
	plainNames = 1.5
	// labelledNames is that of a line with a label such as "Channel", among lines with other labels.
	labelledNames = 1.3
	// remoteNames is that of names which do not stand just above their columns. They win only against poor ones that do.
	remoteNames = 0.75
)

// chooseNames gives the lines down to the data, from an index or from further up, and the index
// in those of the line of names. That is -1 if there are no names, or if they are listed.
func (d *detector) chooseNames(top int) (block []sampleLine, at int) {
	block = d.headerBlock(top)
	given := d.given[guess.HeaderLine]
	if given == "none" {
		return block, -1
	}
	at, score := d.nearNames(block)
	if given != "" {
		at, score = 0, d.scoreNames(block[0])
	} else if score < plainNames {
		far := d.headerBlock(max(0, d.first-farReach))
		if at >= 0 {
			at += len(far) - len(block)
		}
		block = far
	}
	if i, own := d.findLabelled(block); own > score && (given == "" || i == 0 && own == labelledNames) {
		d.dropLabels(block, i)
		at, score = i, own
	}
	if score < remoteNames && given == "" {
		if i := d.findFar(block); i >= 0 {
			at, score = i, remoteNames
		} else if d.takeListedNames() {
			at, score = -1, remoteNames
		}
	}
	d.explains *= 1 + (NamesBonus-1)*min(max(score, 0), 2)/2
	return block, at
}

// nearNames is the best line of names just above the data, or -1, with its score. In the choice
// among those lines it counts against one that it is a comment, or that others lie between.
func (d *detector) nearNames(block []sampleLine) (at int, best float64) {
	at, distance, bestRank := -1, 0.0, 0.0
	for i := len(block) - 1; i >= 0 && (!d.fits(block[i]) || d.belowOdd && d.isOdd(block[i])); i-- {
		r := block[i]
		if d.fits(r) { // such lines give the range or the unit of one channel each, so they may be many
			continue
		}
		if time := r.timeColumn(); time >= 0 && i+1 < len(block) && block[i+1].values() == 0 && block[i+1].cell(time) == "" {
			r.fillFrom(block[i+1])
		}
		score := d.scoreNames(r)
		if i+1 < len(block) && d.headsSettings(r, block[i+1]) {
			score = 0
		}
		rank := score - distance
		if r.comment {
			rank -= 0.2
		}
		if rank > bestRank && (distance < 0.2 || rank > 0.5) { // among many other lines some will fit by chance
			at, best, bestRank = i, score, rank
		}
		distance += 0.01
		if score <= 0 && !isRuler(r.text) {
			distance += 0.05
		}
	}
	return at, best
}

// headsSettings reports whether r heads only the line below it, since the two are a wider table of settings.
func (d *detector) headsSettings(r, below sampleLine) bool {
	return r.extent > d.width && r.extent == below.extent && below.shape(d.lead).IsValue() && !r.namesTime()
}

// fillFrom takes the cells that r lacks from the line below it.
func (r *sampleLine) fillFrom(below sampleLine) {
	cells := make([]string, max(len(r.cells), len(below.cells)))
	for i := range cells {
		cells[i] = cmp.Or(r.cell(i), below.cell(i))
	}
	r.setCells(cells)
}

// findFar is the last line that can only be the names, since it has a different word for each column, or -1.
// Spaces cut any sentence into words, so with them it has to name the time.
func (d *detector) findFar(block []sampleLine) int {
	width := d.body[0].extent
	for i, r := range slices.Backward(block) {
		if (r.extent == width || r.extent == d.width) && r.distinctWords() >= r.extent-1 && r.values() == 0 && !d.isSetting(r) && !d.isUnitsRow(r) && (r.namesTime() && width > 1 || width > 3 && !r.comment && d.splitter.Separator != cell.Spaces) {
			return i
		}
	}
	return -1
}

// scoreNames says how much r looks like the names of the columns. 0 or less is not at all.
func (d *detector) scoreNames(r sampleLine) float64 {
	used, named, repeats, units, values := 0, 0, 0, 0, 0
	seen := map[string]bool{}
	for column := range d.width {
		if !slices.ContainsFunc(d.body[:min(len(d.body), 20)], func(data sampleLine) bool { return data.cell(column) != "" }) {
			continue
		}
		used++
		switch text := r.cell(column); {
		case text == "":
			continue
		case r.shapes[column].IsValue() || d.isMiscut(text):
			values++
		case isUnitCell(text):
			units++
		case seen[text]:
			repeats++
		default:
			seen[text] = true
		}
		named++
	}
	if 2*named < used || named == values || isRuler(r.text) || d.isSetting(r) {
		return 0
	}
	if 2*units <= named { // v and h are names more often than units
		units = 0
	}
	score := (float64(named) - 0.6*float64(units) - 0.8*float64(values) - 0.5*float64(repeats)) / float64(used)
	switch {
	case d.isUnitsRow(r):
		return score / 2
	case units > 0 && r.namesTime() && isUnitCell(r.cells[r.timeColumn()]): // among units, "sec" is one more
	case r.namesTime() && values > 0:
		score += 0.5
	case r.namesTime():
		score++
	}
	return score - 0.1*float64(min(3, max(0, r.extent-d.width)))
}

// isMiscut reports whether a word is a piece of a sentence or a formula, which spaces may cut into one word a column by chance.
func (d *detector) isMiscut(word string) bool {
	return d.splitter.Separator == cell.Spaces && (strings.HasSuffix(word, ",") || strings.Count(word, "(") != strings.Count(word, ")"))
}

// isSetting reports whether r is a name and its value, as "Rate: 100" is.
func (d *detector) isSetting(r sampleLine) bool {
	first := r.cell(0)
	_, value, parted := cutNote(first)
	hasLabel := slices.ContainsFunc(r.cells, func(text string) bool { return strings.HasSuffix(text, ":") })
	if d.isSectionTitle(r) || d.isCommand(r) || r.values() > 0 && (hasLabel || r.comment && !r.namesTime()) {
		return true
	}
	labelled := strings.HasSuffix(first, ":") || strings.HasSuffix(first, "=") || knownNote(first) && r.values() > 0
	topic := topicOf(first)
	return topic == aboutUnit || topic == aboutTimeUnit || labelled && (r.values() > 0 || !r.namesTime()) || parted && value != "" && r.extent == 1 ||
		r.count(table.Time) > 0 || r.values() > 0 && r.extent == 2 && d.width > 2 || r.extent > d.width && r.shape(d.lead).IsValue() ||
		r.extent == 1 && d.width > 1 && len(r.cells) == 1
}

// isSectionTitle reports whether r is the likes of "[Channel 1 settings]", which spaces would cut into names.
func (d *detector) isSectionTitle(r sampleLine) bool {
	_, bracketed := naming.Unbracket(strings.TrimSpace(r.text))
	return bracketed && d.splitter.Separator == cell.Spaces
}

// isCommand reports whether r starts with a lone sign, as the last lines above the table all do. Those are
// a program's commands, which spaces may cut into a word for each column by chance.
func (d *detector) isCommand(r sampleLine) bool {
	const several = 3
	sign, _, _ := strings.Cut(r.text, " ")
	return d.splitter.Separator == cell.Spaces && !r.comment && len(sign) == 1 && naming.Fold(sign) == "" && d.first >= several &&
		!slices.ContainsFunc(d.rows[d.first-several:d.first], func(other sampleLine) bool { return other.text[0] != sign[0] })
}

func isUnitCell(text string) bool {
	_, bracketed := naming.Unbracket(text)
	return bracketed || text == "-" || naming.IsUnit(cell.Clean(text))
}

// isUnitsRow reports whether r has only units, with one of time over the stamps.
func (d *detector) isUnitsRow(r sampleLine) bool {
	lead, _ := naming.Unbracket(r.cell(d.lead))
	return naming.TimeUnit(lead) != "" && r.hasOnlyUnits()
}

// labelColumn is that of the first cell that is not empty.
func (r *sampleLine) labelColumn() int {
	return max(0, slices.IndexFunc(r.cells, func(text string) bool { return text != "" }))
}

func (r *sampleLine) label() string { return r.cell(r.labelColumn()) }

// findLabelled finds the line that has a label such as "Channel" where the rows have their
// stamps, and then the most different names. Words count for more than numbers. Its score is 0 if there is none.
func (d *detector) findLabelled(block []sampleLine) (best int, score float64) {
	best, bestScore := -1, 0
	for i, r := range block {
		at := r.labelColumn()
		if !naming.LabelsNames(r.cell(at)) || d.isSectionTitle(r) || d.body[0].shape(at) == table.Word || r.extent > max(d.width, d.body[0].extent) || r.extent == 2 && d.body[0].extent > 2 {
			continue
		}
		names := slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(r.cells), ""))))
		labels := len(slices.DeleteFunc(slices.Clone(r.cells), func(text string) bool { return text != r.cells[at] }))
		if count := len(names) - 2; count > 0 && 2*count >= d.body[0].extent-at-labels && 2*count+r.distinctWords() > bestScore {
			best, bestScore = i, 2*count+r.distinctWords()
		}
	}
	if best < 0 {
		return best, 0
	}
	r := &block[best]
	amongLabels := strings.HasSuffix(r.label(), ":") || slices.Contains(r.cells[r.labelColumn()+1:], r.label()) ||
		slices.ContainsFunc(block[best:], func(other sampleLine) bool { return naming.IsUnitColumn(other.label()) })
	if amongLabels {
		return best, labelledNames
	}
	return best, remoteNames
}

// dropLabels clears the labels from the line of names and from that of units. They stand over
// the stamps, which take the label of a line such as "SampleTime[ms]", since it has their unit.
func (d *detector) dropLabels(block []sampleLine, at int) {
	names := &block[at]
	label, title := names.label(), ""
	if slices.Contains(names.cells[names.labelColumn()+1:], label) {
		title = "time"
	}
	for _, r := range block[at:] {
		if name, unit := naming.Split(r.cell(names.labelColumn())); naming.TimeRank(name, unit) == naming.Plain && naming.TimeUnit(unit) != "" {
			title = r.cell(names.labelColumn())
		}
	}
	names.replace(title, func(text string) bool { return text == label })
	d.labelled = true
}

// warnOfNoNames warns where there is text above a table whose columns have no names, and where such a table has only text with digits in it.
func (d *detector) warnOfNoNames() {
	if !d.Named && !slices.ContainsFunc(d.Columns, func(c table.Column) bool { return c.Holds == table.Number }) &&
		slices.ContainsFunc(d.Columns, func(c table.Column) bool {
			return c.Holds == table.Word && strings.ContainsAny(c.Cell(0), "0123456789")
		}) {
		d.Warn("no column has numbers on their own, so those within the words of line %d are read as text", d.First)
	}
	noted := slices.ContainsFunc(d.Columns, func(c table.Column) bool { return c.Noted.Name != "" })
	if !d.Named && !noted && d.given[guess.HeaderLine] == "" && slices.ContainsFunc(d.rows[:d.first], func(r sampleLine) bool { return r.count(table.Word) > 0 }) {
		d.Suggest(fmt.Sprintf("no names were found above line %d, so the channels are x0, x1 and so on: --header-line gives the line that has them, or none", d.First), guess.HeaderLine, "", "none")
	}
}
