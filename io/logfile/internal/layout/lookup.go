package layout

import (
	"fmt"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/guess"
)

// columnsNamed finds the columns of a setting such as "Date+Time".
func (d *detector) columnsNamed(setting, joiner string) ([]int, error) {
	text := d.given[setting]
	if column, ok := d.columnNamed(text); ok {
		return []int{column}, nil
	}
	var columns []int
	for name := range strings.SplitSeq(text, joiner) {
		column, ok := d.columnNamed(strings.TrimSpace(name))
		if !ok {
			return nil, &guess.Question{
				Reason:  "there is no column " + guess.Quote(name),
				Cure:    fmt.Sprintf("give --%s one of %s", setting, listed(d.choices())),
				Setting: setting, Choices: d.choices(),
			}
		}
		columns = append(columns, column)
	}
	return columns, nil
}

func (d *detector) columnNamed(name string) (int, bool) {
	for _, equal := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		for i, column := range d.Columns {
			if name != "" && (equal(name, d.Title(i)) || equal(name, column.Name)) {
				return i, true
			}
		}
	}
	number, err := strconv.Atoi(name)
	return number - 1, err == nil && number >= 1 && number <= len(d.Columns)
}

// choices lists the columns that hold something, as settings name them.
func (d *detector) choices() []string {
	var titles []string
	for i, p := range d.profiles {
		if p.filled > 0 {
			titles = append(titles, d.Title(i))
		}
	}
	return titles
}

func listed(names []string) string {
	const most = 6
	var quoted []string
	for _, name := range names[:min(most, len(names))] {
		quoted = append(quoted, guess.Quote(name))
	}
	if len(names) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
