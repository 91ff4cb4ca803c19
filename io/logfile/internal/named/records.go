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
// "IMU,1200,0.1,9.8". A cell is named by the tag and its place.
type Records struct {
	separator string
	// timed says that the first cell after any tag is the time.
	timed bool
}

// recordsIn gives the format of lines, listed last first, whose tags each have their own number of
// cells. If all have the same number they are a table with a column of words, and ok is false.
func recordsIn(lines []string) (format Records, ok bool) {
	if len(lines) == 0 {
		return format, false
	}
	at := strings.IndexAny(lines[0], separators)
	if at < 0 {
		return format, false
	}
	format.separator = lines[0][at : at+1]
	widths, seen := map[string]int{}, map[string]int{}
	var firsts []float64
	for _, line := range lines {
		cells := format.cut(line)
		if cells == nil {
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
	return format, len(different) > 1 && 5*rows > 4*len(lines)
}

// hasNames reports whether a text has a line of words with a time among them. It is then a table whose rows are ragged.
func (r Records) hasNames(text string) bool {
	isTime := func(title string) bool {
		return naming.TimeRank(naming.Split(strings.Trim(title, ` "`))) >= naming.Qualified
	}
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if cells := strings.Split(line, r.separator); len(cells) > 2 && r.cut(line) == nil && slices.ContainsFunc(cells, isTime) {
			return true
		}
	}
	return false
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
