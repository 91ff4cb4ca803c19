package named

import (
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// Records is a text with several types of line, each of which starts with its tag, as in
// "IMU,1200,0.1,9.8". A cell is named by the tag and its place, unless a line such as
// "FMT,IMU,TimeUS,AccX,AccY" has the tag, and ends in a name for each cell, of which the first is a time.
type Records struct {
	separator string
	// timed says that the first cell after any tag is the time.
	timed bool
	// names has those names, by their tag.
	names map[string][]string
}

// recordsIn gives the format of a text whose last lines, listed last first, have tags that each have their own
// number of cells. If all have the same number they are a table with a column of words, and ok is false.
func recordsIn(text string, lines []string) (format Records, ok bool) {
	if len(lines) == 0 {
		return format, false
	}
	at := strings.IndexAny(lines[0], separators)
	if at < 0 {
		return format, false
	}
	format.separator = lines[0][at : at+1]
	if !format.findNames(text) {
		return format, false
	}
	widths, seen := map[string]int{}, map[string]int{}
	var firsts []float64
	for _, line := range lines {
		cells := format.cut(line)
		if cells == nil || format.names[cells[0]] == nil && len(format.names) > 0 {
			continue
		}
		// Only the last line may be cut off.
		if tag := cells[0]; line != lines[0] {
			if seen[tag] > 0 && widths[tag] != len(cells) {
				return format, false
			}
			widths[tag] = len(cells)
			seen[tag]++
		}
		first, _ := strconv.ParseFloat(cells[1], 64)
		firsts = append(firsts, -first)
	}
	const recurring = 3
	rows, different := 0, map[int]bool{}
	for tag, count := range seen {
		if count >= recurring {
			rows, different[widths[tag]] = rows+count, true
		}
	}
	format.timed = slices.IsSorted(firsts) && len(slices.Compact(firsts)) > recurring
	return format, len(format.names) > 0 && len(seen) > 0 || len(different) > 1 && 5*rows > 4*len(lines)
}

// findNames gathers the lines that name the cells of a tag. It reports false if a line of words
// names a time and no tag, since the text is then a table whose rows are ragged.
func (r *Records) findNames(text string) bool {
	r.names = map[string][]string{}
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		cells := r.cut(line)
		if all := strings.Split(line, r.separator); cells == nil && len(all) > 2 && slices.ContainsFunc(all, isTime) {
			return false
		}
		if tag, names := namesIn(cells); names != nil {
			r.names[tag] = names
		}
	}
	if len(r.names) == 1 { // a setting may look so
		clear(r.names)
	}
	return true
}

// namesIn gives the tag that a record names the cells of, which is its second word, and the names from the time on.
func namesIn(cells []string) (tag string, names []string) {
	for i := len(cells) - 1; i > 0 && !table.ShapeOf(cells[i]).IsValue(); i-- {
		if isTime(tag) {
			names = cells[i+1:]
		}
		tag = cells[i]
	}
	return tag, names
}

func isTime(title string) bool {
	return naming.TimeRank(naming.Split(strings.Trim(title, ` "`))) >= naming.Qualified
}

// cut gives the tag and the cells of a line, or nil if it is no record.
func (r Records) cut(line string) []string {
	cells := strings.Split(line, r.separator)
	for i := range cells {
		cells[i] = strings.Trim(cells[i], ` "`)
	}
	if len(cells) < 2 || table.ShapeOf(cells[0]) != table.Word || strings.Contains(cells[0], " ") ||
		!slices.ContainsFunc(cells, func(text string) bool { return table.ShapeOf(text).IsValue() }) {
		return nil
	}
	return cells
}

// Name implements [delimited.LineFormat].
func (Records) Name() string { return "tagged records" }

// SharesStamps implements [delimited.LineFormat].
func (Records) SharesStamps() bool { return true }

// Split implements [delimited.LineFormat].
func (r Records) Split(line string, emit func(name, value string)) bool {
	cells := r.cut(line)
	if cells == nil {
		return false
	}
	if names := r.names[cells[0]]; len(names) == len(cells)-1 {
		emit(names[0], cells[1]) // all tags share their time
		for i, name := range names[1:] {
			emit(cells[0]+"."+name, cells[i+2])
		}
		return true
	} else if len(r.names) > 0 {
		return false
	}
	const year, dateAndTime = 4, stamp.Format("%Y %m %d %H %M %S")
	if parts := cells[1:]; len(parts) == 6 && len(parts[0]) == year {
		if _, isStamp := dateAndTime.Parse(strings.Join(parts, " ")); isStamp {
			emit(stampName, strings.Join(parts[:3], "-")+" "+strings.Join(parts[3:], ":"))
			return true
		}
	}
	for i, text := range cells[1:] {
		if i == 0 && (r.timed || table.ShapeOf(text) == table.Time) {
			emit(stampName, text)
		} else {
			emit(cells[0]+"."+strconv.Itoa(i+1), text)
		}
	}
	return true
}
