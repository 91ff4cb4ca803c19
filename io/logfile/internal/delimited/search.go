package delimited

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// This file finds names that do not simply stand just above their columns.

// farReach is how many lines above the data are searched for them.
const farReach = 5000

// searchNames looks further where the line at an index of the block, if any, is a poor
// header: for a line that is labelled as the names, one far above that can only be them, or a list.
func (d *detector) searchNames(block []sampleLine, at int) ([]sampleLine, int) {
	units := at >= 0 && d.given[guess.HeaderLine] == "" && d.isUnitsRow(block[at])
	plain := at >= 0 && block[at].namesTime() && block[at].values() == 0 && !units
	poor := at < 0 || units || block[at].values() > 0 || block[at].extent == 2 && d.body[0].extent > 2 || 4*block[at].distinctWords() < 3*block[at].count(table.Word) || 2*block[at].extent <= d.body[0].extent
	if plain && 2*block[at].extent > d.body[0].extent {
		return block, at
	}
	all := block
	if d.given[guess.HeaderLine] == "" {
		all = d.headerBlock(max(0, d.first-farReach))
	}
	picked := len(all) - len(block) + at
	if labelled := d.labelledNames(all); labelled >= 0 && (d.given[guess.HeaderLine] == "" || labelled == 0) {
		label := all[labelled].label()
		amongLabels := strings.HasSuffix(label, ":") || slices.ContainsFunc(all[labelled:], func(r sampleLine) bool { return naming.IsUnitColumn(r.label()) })
		if labelled != picked && poor || amongLabels && (poor || labelled <= picked) || slices.Contains(all[labelled].cells[all[labelled].labelColumn()+1:], label) {
			d.dropLabels(all, labelled)
			return all, labelled
		}
	}
	width := d.body[0].extent
	if !poor || d.given[guess.HeaderLine] != "" || at >= 0 && !units && block[at].namesTime() && 2*block[at].extent > width {
		return block, at
	}
	for i := len(all) - 1; i >= 0; i-- {
		if r := all[i]; r.extent == width && r.distinctWords() >= width-1 && r.values() == 0 && !d.isSetting(r) && !d.isUnitsRow(r) && (r.namesTime() && width > 1 || width > 3 && !r.comment && (at < 0 || units)) {
			return all, i
		}
	}
	if d.takeListedNames() {
		return block, -1
	}
	return block, at
}

// isUnitsRow reports whether r has only units, with one of time over the stamps.
func (d *detector) isUnitsRow(r sampleLine) bool {
	lead, _ := naming.Unbracket(r.cell(d.lead))
	return naming.TimeUnit(lead) != "" && !slices.ContainsFunc(r.cells, func(text string) bool { return text != "" && !isUnitCell(text) })
}

// labelColumn is that of the first cell that is not empty.
func (r *sampleLine) labelColumn() int {
	return max(0, slices.IndexFunc(r.cells, func(text string) bool { return text != "" }))
}

func (r *sampleLine) label() string { return r.cell(r.labelColumn()) }

// labelledNames is the index of the line that has a label such as "Channel" where the rows have
// their stamps, and then the most different names. Words count for more than numbers. It may be -1.
func (d *detector) labelledNames(block []sampleLine) int {
	best, bestScore := -1, 0
	for i, r := range block {
		at := r.labelColumn()
		if !naming.LabelsNames(r.cell(at)) || d.body[0].shape(at) == table.Word || r.extent > max(d.width, d.body[0].extent) || r.extent == 2 && d.body[0].extent > 2 {
			continue
		}
		names := slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(r.cells), ""))))
		labels := len(slices.DeleteFunc(slices.Clone(r.cells), func(text string) bool { return text != r.cells[at] }))
		if count := len(names) - 2; count > 0 && 2*count >= d.body[0].extent-at-labels && 2*count+r.distinctWords() > bestScore {
			best, bestScore = i, 2*count+r.distinctWords()
		}
	}
	return best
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

// takeListedNames finds names that are listed one a line: each after the same label, as in
// "Channel : flow" or "2. flow", or bare. A list may leave out the stamps in the first column.
func (d *detector) takeListedNames() bool {
	const bare = "\n"
	var labels []string
	lists, lines := map[string][]string{}, map[string]int{}
	runStart, last := 0, -1 // of bare lines that follow each other
	for _, r := range d.rows[max(0, d.first-farReach):d.first] {
		text, _ := cell.Uncomment(r.text)
		label, name := listItem(cell.Clean(strings.TrimRight(text, ",;\t")))
		if _, section := naming.Unbracket(name); label == bare && section || name == "" {
			continue
		} else if label == bare {
			if r.line != last+1 {
				runStart = r.line
			}
			label, last = fmt.Sprint(bare, runStart), r.line
		}
		if lists[label] == nil {
			labels, lines[label] = append(labels, label), r.line
		}
		lists[label] = append(lists[label], name)
	}
	width := d.body[0].extent
	for _, label := range labels {
		list := sampleLine{}
		list.setCells(lists[label])
		if len(list.cells) == 1 { // as in "Channels: flow, level"
			list.setCells((&cell.Splitter{Separator: ','}).Split(strings.NewReplacer(";", ",", "\t", ",").Replace(list.cells[0]), nil))
		}
		count := len(list.cells)
		skipped := 0
		if list.timeColumn() != 0 && (count == width-1 || count == d.width-1) {
			skipped = 1
		}
		sure := naming.LabelsNames(label) || count > 2 && (label == "" || label[0] == bare[0]) && list.namesTime()
		if !sure || skipped == 0 && count != width && count != d.width || 2*list.distinctWords() <= count {
			continue
		}
		for i, unit := range slices.Concat(lists["unit"], lists["units"]) {
			if len(lists["unit"])+len(lists["units"]) == count {
				list.cells[i] += " [" + unit + "]"
			}
		}
		d.titles, d.Named = append(make([]string, skipped), list.cells...), true
		d.Decide("names", fmt.Sprint("listed from line ", lines[label]))
		return true
	}
	return false
}

var numberedItem = regexp.MustCompile(`^(?i)([a-z ]*?) *[#\[(]?\d+[\])]?(?:[.,;\t]| -| ) *(\D.*)$`)

// listItem parts a line into its label, without any number, and the rest. A line with no label has "\n".
func listItem(text string) (label, name string) {
	label, name, found := cutNote(text)
	if parts := numberedItem.FindStringSubmatch(text); !found && parts != nil && (parts[1] == "" || naming.LabelsNames(parts[1])) {
		label, name = parts[1], parts[2]
	} else if at := strings.IndexAny(text, ",;\t"); !found && at > 0 {
		label, name = text[:at], text[at+1:]
	} else if !found {
		return "\n", text
	}
	return strings.Join(naming.Words(label), " "), strings.Trim(name, `" `)
}

// warnOfNoNames warns where there is text above a table whose columns have no names.
func (d *detector) warnOfNoNames() {
	noted := slices.ContainsFunc(d.Columns, func(c table.Column) bool { return c.Noted.Name != "" })
	if !d.Named && !noted && d.given[guess.HeaderLine] == "" && slices.ContainsFunc(d.rows[:d.first], func(r sampleLine) bool { return r.count(table.Word) > 0 }) {
		d.Suggest(fmt.Sprintf("no names were found above line %d, so the channels are x0, x1 and so on: --header-line gives the line that has them, or none", d.First), guess.HeaderLine, "", "none")
	}
}
