package delimited

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// LineFormat is a text in which each line is a row that names its own cells.
type LineFormat interface {
	// Name is what users call the format.
	Name() string
	// SharesStamps gives [table.Table.SharesStamps].
	SharesStamps() bool
	// Split calls emit for each cell of a line, with its text as a CSV file would have
	// it. A cell without a name goes by its position. Split reports false for a line
	// that is no row. Goroutines may call it at once.
	Split(line string, emit func(name, value string)) bool
}

// RecordFormat is a [LineFormat] whose rows take several lines.
type RecordFormat interface {
	LineFormat
	// Opens reports whether a line is the first of a row.
	Opens(line string) bool
	// Repeats reports whether most rows have several lines with the name of this one.
	Repeats(line string) bool
}

// splitNamed calls emit with the name of each cell, or a mark of its position where it has none.
// Of a row of several lines, it calls skip for each that it leaves out, with the number of lines above it.
func (d *detector) splitNamed(row string, emit func(name, value string), skip func(above int, line string)) bool {
	position := 0
	place := func(name, value string) {
		if name == "" {
			name, position = "\n"+strconv.Itoa(position), position+1
		}
		emit(name, value)
	}
	format, folded := d.sample.Format.(RecordFormat)
	if !folded {
		return d.sample.Format.Split(row, place)
	}
	all, seen := strings.Split(row, string(lines.Folded)), map[string]int{}
	if !format.Opens(all[0]) {
		return false
	}
	for i, line := range all {
		stray := false // as the lines are of a record whose first is garbled
		hasCells := format.Split(line, func(name, value string) {
			seen[name]++
			stray = stray || name != "" && seen[name] > 1 && !format.Repeats(line)
			if stray {
				return
			}
			if name != "" && seen[name] > 1 { // two sensors may both have a line called "X"
				bare, unit := naming.Split(name)
				name = strings.TrimSuffix(fmt.Sprintf("%s %d [%s]", bare, seen[name], unit), " []")
			}
			place(name, value)
		})
		if stray || !hasCells && !isRuler(line) {
			skip(i, line)
		}
	}
	return true
}

// findNamedCells makes a column of each name in the first rows. A line of words above
// those rows names the cells that go by position.
func (d *detector) findNamedCells() error {
	d.byName, d.First, d.Named, d.SharesStamps = map[string]int{}, 1, true, d.sample.Format.SharesStamps()
	var words []string
	var header sampleLine
	for _, r := range d.rows {
		var names, values []string
		isRow := d.splitNamed(r.text, func(name, value string) { names, values = append(names, name), append(values, value) }, func(int, string) {})
		if !isRow && len(d.body) == 0 && len(names) > 0 {
			words, header = values, r
		}
		if !isRow || len(d.body) == table.SampleRows {
			continue
		}
		known := len(d.Columns)
		for i, name := range names {
			title := name
			if name[0] == '\n' {
				title = ""
				if len(d.body) == 0 && len(words) == len(names) && len(names) > 2 && strings.Contains(header.text, ",") == strings.Contains(r.text, ",") {
					title, d.First = words[i], header.line+1
				}
			}
			if err := d.addNamed(name, title); err != nil {
				return err
			}
		}
		cells := make([]string, len(d.Columns))
		for i, name := range names {
			cells[d.byName[name]] = values[i]
		}
		r.setCells(cells)
		d.body, d.gainsNames = append(d.body, r), len(d.Columns) > known
	}
	d.width = len(d.Columns)
	if d.width == 0 {
		return ErrNoTable
	}
	d.warnOfOverrides()
	return nil
}

// warnOfOverrides names the columns that get another value under one stamp. Where rows share
// their stamps, the time stage cannot tell those from rows that merely complete each other.
func (d *detector) warnOfOverrides() {
	clock := slices.IndexFunc(d.Columns, func(c table.Column) bool { return c.Name == table.StampName })
	if !d.SharesStamps || clock < 0 {
		return
	}
	var names []string
	now, values := "", map[int]string{}
	for _, r := range d.body {
		if at := r.cell(clock); at != "" && at != now {
			now = at
			clear(values)
		}
		for i, text := range r.cells {
			if text == "" || now == "" {
				continue
			}
			if name := d.Columns[i].Name; values[i] != "" && values[i] != text && !slices.Contains(names, name) {
				names = append(names, name)
			}
			values[i] = text
		}
	}
	if names != nil {
		d.Warn("of several values under one stamp only the last is kept, as in %s", guess.QuoteAll(names))
	}
}

func (d *detector) addNamed(name, title string) error {
	if _, known := d.byName[name]; known {
		return nil
	} else if len(d.Columns) == table.MaxColumns {
		return fmt.Errorf("the lines have more than %d different names", table.MaxColumns)
	}
	column := table.Column{Title: cell.Clean(title)}
	column.Name, column.Unit = naming.Split(column.Title)
	d.byName[name], d.Columns = len(d.Columns), append(d.Columns, column)
	return nil
}

// parseNamed puts the cells of a line into their columns, and notes the names that have none.
func (c *chunk) parseNamed(line string, number int, end ending) bool {
	c.row.Text = c.blankRow()
	if len(strings.TrimSpace(line)) < 2 || isRuler(line) {
		return false
	}
	known := len(c.unknown)
	isRow := c.splitNamed(line, func(name, value string) {
		if column, known := c.byName[name]; known {
			c.row.Text[column] = value
		} else {
			c.unknown = append(c.unknown, namedCell{name, value})
		}
	}, func(above int, line string) { c.faults[notRow].Note(number+above, line) })
	switch closed := strings.HasSuffix(line, "}"); {
	case end.last && end.open && (!isRow || !closed && c.isCutOff(line, number, true)):
		c.leaveOut(line, number, cutOff)
	case !isRow:
		c.leaveOut(line, number, notRow)
	default:
		return true
	}
	c.unknown = c.unknown[:known]
	return false
}

type namedCell struct{ name, text string }

// lateColumn is what has been seen of a name that came after the first rows.
type lateColumn struct {
	place int // among those names
	tally cell.Tally
}

func (s *Source) noteUnknown(cells []namedCell) {
	for _, c := range cells {
		late := s.unknown[c.name]
		if late == nil && len(s.unknown) > table.MaxColumns {
			continue
		} else if late == nil {
			late = &lateColumn{place: len(s.unknown)}
			s.unknown[strings.Clone(c.name)] = late
		}
		late.tally.Add(cell.Classify(c.text), strings.Clone(c.text))
	}
}

func (s *Source) unknownNames() []string {
	return slices.SortedFunc(maps.Keys(s.unknown), func(a, b string) int { return s.unknown[a].place - s.unknown[b].place })
}

// addUnknown gives the names that came after the first rows their columns.
func (s *Source) addUnknown() error {
	for _, name := range s.unknownNames() {
		title, _, _ := strings.Cut(name, "\n")
		if err := s.addNamed(name, title); err != nil {
			return err
		}
		s.Columns[s.byName[name]].Kind = s.unknown[name].tally.Kind()
		s.profiles, s.censuses = append(s.profiles, profile{}), append(s.censuses, cell.Census{})
	}
	return nil
}
