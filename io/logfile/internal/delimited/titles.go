package delimited

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// readTitles names the columns from the header block, whose line of names is at the index.
func (d *detector) readTitles(block []sampleLine, at int) {
	units := d.findUnits(block, at)
	slashes := d.writesSlashes()
	for i := range d.Columns {
		title := cell.Clean(d.header.cell(i))
		name, unit := naming.Split(title)
		if slashed, after := naming.SplitSlash(title); slashes && after != "" && name == title {
			name, unit = slashed, after
		}
		if stated, _ := naming.Unbracket(cell.Clean(units.cell(i))); stated != "" && units.shape(i) != table.Missing && units.shape(i) != table.Number && (unit == "" || name == title) {
			unit = stated
		}
		d.Columns[i].Title, d.Columns[i].Name, d.Columns[i].Unit = title, name, strings.Trim(unit, "-")
		if at+1 < len(block) && block[at+1].shape(i) == table.Number { // as under Rigol's Start and Increment
			d.addNote(title, block[at+1].cells[i:i+1], i)
		}
	}
	if d.labelled {
		return
	}
	if at > 0 && block[at-1].line != units.line && block[at-1].line+1 == d.header.line && block[at-1].values() == 0 && !d.isSetting(block[at-1]) {
		d.qualify(block[at-1])
	}
	if at+1 < len(block) && block[at+1].line != units.line && block[at+1].line < d.First && block[at+1].values() == 0 && !isRuler(block[at+1].text) {
		d.completeFrom(block[at+1])
	}
}

// stampPattern matches what a row of units has over stamps, such as MMDDYY or hh:mm:ss.
var stampPattern = regexp.MustCompile(`^(?i)[ymdhs][ymdhs:/. -]{4,}$`)

// findUnits is the row of units in the header block, or an empty row.
func (d *detector) findUnits(block []sampleLine, at int) sampleLine {
	near := slices.Concat(block[at+1:min(len(block), at+1+headerReach)], block[max(at+1, len(block)-1):])
	if i := slices.IndexFunc(block, func(r sampleLine) bool { return naming.IsUnitColumn(r.label()) }); i >= 0 && d.labelled {
		d.Decide("units-line", strconv.Itoa(block[i].line))
		units, label := block[i], block[i].label()
		units.replace("", func(text string) bool { return text == label || strings.EqualFold(text, "(none)") })
		return units
	} else if d.labelled {
		return sampleLine{}
	}
	if at > 0 && block[at-1].line+1 == block[at].line && len(block[at-1].cells) >= d.width && block[at-1].count(table.Word) > 1 {
		near = append(near, block[at-1])
	}
	for _, r := range near {
		// Among units that are known, a short word or one with a sign such as ° is likely one too.
		units, likely := 0, 0
		for i, text := range r.cells {
			if r.shapes[i] == table.Word && isUnitCell(text) {
				units++
			} else if r.shapes[i] == table.Word && naming.LooksLikeUnit(cell.Clean(text)) {
				likely++
			}
		}
		inner, _ := naming.Unbracket(r.cell(d.lead))
		section := r.extent == 1 && d.width > 1 && !naming.IsUnit(strings.Trim(r.cells[0], "[]()")) // such as [data]
		if r.line < d.First && units > 0 && !section && r.count(table.Time) == 0 && (2*units+likely >= r.count(table.Word) || isUnitCell(inner) && naming.TimeUnitIn(cell.Clean(inner)) != "" || stampPattern.MatchString(inner)) {
			d.Decide("units-line", strconv.Itoa(r.line))
			d.units = &d.rows[slices.IndexFunc(d.rows, func(own sampleLine) bool { return own.line == r.line })]
			if naming.IsUnitColumn(r.cell(0)) {
				r.setCells(slices.Concat([]string{""}, r.cells[1:]))
			}
			return r
		}
	}
	return sampleLine{}
}

// writesSlashes reports whether the header gives units as in "time/s".
func (d *detector) writesSlashes() bool {
	count := 0
	for _, title := range d.titles {
		if name, unit := naming.SplitSlash(cell.Clean(title)); unit != "" {
			if naming.TimeRank(name, unit) != naming.NotTime {
				return true
			}
			if !strings.Contains(name, " ") { // "flow ml/min" has a unit with a slash
				count++
			}
		}
	}
	return 2*count >= len(d.titles)
}

// qualify tells repeated names apart by a row of groups above them, in which a
// group's title stands over its first column only.
func (d *detector) qualify(groups sampleLine) {
	repeated := d.repeatedNames()
	// Names that are wrapped leave gaps or repeats in their last line, and the line above it blank over the short name of the time.
	gaps := d.Where(func(i int, c *table.Column) bool { return i > d.lead && c.Name == "" && groups.cell(i) != "" })
	wrapped := groups.cell(d.lead) == "" && (gaps != nil || d.splitter.Starts != nil && slices.Contains(slices.Collect(maps.Values(repeated)), true))
	group := ""
	for i := range d.Columns {
		column, own := &d.Columns[i], strings.Trim(cell.Clean(groups.cell(i)), "-=* ")
		if own != "" {
			group = own
		}
		switch {
		case len(groups.cells) < d.width:
		case column.Name == "":
			column.Name, _ = naming.Split(own)
		case wrapped:
			column.Name = strings.TrimSpace(own + " " + column.Name)
		case repeated[column.Name] && naming.TimeRank(column.Name, column.Unit) < naming.Total:
			column.Name = strings.TrimSpace(group + " " + column.Name)
		}
	}
}

// completeFrom takes the names that the header line lacks or repeats from the line below it.
func (d *detector) completeFrom(below sampleLine) {
	repeated := d.repeatedNames()
	// Names that are wrapped onto a second line leave it blank under the short name of the time.
	wrapped := below.cell(d.lead) == "" && slices.ContainsFunc(d.Columns, func(c table.Column) bool { return c.Name != "" && repeated[c.Name] })
	group := ""
	for i := range d.Columns {
		column := &d.Columns[i]
		name, unit := naming.Split(cell.Clean(below.cell(i)))
		if column.Name != "" {
			group = column.Name
		}
		if spans := column.Name == "" || d.header.cell(i+1) == "" && below.cell(i+1) != ""; name != "" && (spans || wrapped || repeated[column.Name]) {
			column.Name, column.Unit = strings.TrimSpace(group+" "+name), unit
		}
	}
}

func (d *detector) repeatedNames() map[string]bool {
	seen, repeated := map[string]bool{}, map[string]bool{}
	for _, column := range d.Columns {
		repeated[column.Name], seen[column.Name] = seen[column.Name], true
	}
	return repeated
}
