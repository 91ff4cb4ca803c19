package delimited

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// takeListedNames finds names that are listed one a line: each after the same label, as in
// "Channel : flow" or "2. flow", or bare. A list may leave out the stamps in the first columns.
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
		names := lists[label]
		if half := len(names) / 2; half > 1 && slices.Equal(names[:half], names[half:]) { // once for the logger, and again for the series
			names = names[:half]
		}
		list.setCells(names)
		if len(list.cells) == 1 { // as in "Channels: flow, level"
			list.setCells((&cell.Splitter{Separator: ','}).Split(strings.NewReplacer(";", ",", "\t", ",").Replace(list.cells[0]), nil))
		}
		count := len(list.cells)
		skipped := 0
		for _, stamps := range []int{d.stampsEnd(), 1} {
			if list.timeColumn() != 0 && (count == width-stamps || count == d.width-stamps) {
				skipped = stamps
			}
		}
		sure := naming.LabelsNames(label) || count > 2 && list.namesTime()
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

// stampsEnd is the number of columns up to the last of the dates and clock times that a row leads with.
func (d *detector) stampsEnd() int {
	end := d.lead + 1
	for d.body[0].shape(end) == table.Time {
		end++
	}
	return end
}

var numberedItem = regexp.MustCompile(`^(?i)([a-z ]*?)\s*[#\[(]?\d+[\])]?(?:[.,;\t]| -| ) *(\D.*)$`)

// listItem parts a line into its label, without any number, and the rest. A line with no label has "\n".
func listItem(text string) (label, name string) {
	label, name, found := cutNote(text)
	if parts := numberedItem.FindStringSubmatch(text); !found && parts != nil && (parts[1] == "" || naming.LabelsNames(parts[1])) {
		label = parts[1]
		name, _, _ = strings.Cut(parts[2], "\t") // the channel's other settings may follow
	} else if at := strings.IndexAny(text, ",;\t"); !found && at > 0 {
		label, name = text[:at], text[at+1:]
	} else if !found {
		return "\n", text
	}
	return strings.Join(naming.Words(label), " "), strings.Trim(name, `"' `)
}
