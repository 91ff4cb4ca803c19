package delimited

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// nameColumns parts each title into a name and a unit.
func (d *detector) nameColumns() {
	slashes := d.writesSlashes()
	for i, title := range d.titles[:min(len(d.titles), len(d.Columns))] {
		c := &d.Columns[i]
		c.Title = cell.Clean(title)
		c.Name, c.Unit = naming.Split(c.Title)
		if name, unit := naming.SplitSlash(c.Title); slashes && unit != "" && c.Name == c.Title {
			c.Name, c.Unit = name, unit
		}
	}
}

// readOtherLines takes the units and further names from the header block, whose line of names is at the index.
func (d *detector) readOtherLines(block []sampleLine, at int) {
	units := d.findUnits(block, at)
	for i := range d.Columns {
		c := &d.Columns[i]
		if stated, _ := naming.Unbracket(cell.Clean(units.cell(i))); stated != "" && units.shape(i) != table.Missing && units.shape(i) != table.Number && (c.Unit == "" || c.Name == c.Title) {
			c.Unit = stated
		}
		c.Unit = strings.Trim(c.Unit, "-")
		if at+1 < len(block) && block[at+1].shape(i) == table.Number { // as under Rigol's Start and Increment
			d.addNote(c.Title, block[at+1].cells[i:i+1], i)
		}
	}
	if d.labelled {
		return
	}
	if at > 0 && block[at-1].line != units.line && block[at-1].line+1 == d.header.line && block[at-1].values() == 0 && len(block[at-1].cells) >= d.width && !d.isSetting(block[at-1]) {
		d.joinNames(block[at-1])
	}
	if at+1 < len(block) && block[at+1].line != units.line && block[at+1].line < d.First && block[at+1].values() == 0 && !isRuler(block[at+1].text) {
		d.joinNames(block[at+1])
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
	if at > 0 && block[at-1].line+1 == block[at].line && len(block[at-1].cells) >= d.width && block[at-1].count(table.Word) > 1 && (block[at-1].extent > 2 || block[at-1].hasOnlyUnits()) {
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

// joinNames completes the names from the line above them or below them, where they are missing, repeated or
// wrapped. A group's title in the upper line stands over its first column only.
func (d *detector) joinNames(other sampleLine) {
	count, above := map[string]int{}, other.line < d.header.line
	for _, c := range d.Columns {
		count[c.Name]++
	}
	// Names that are wrapped leave the other line blank beside the short name of the time.
	wrapped := other.cell(d.lead) == "" && d.Where(func(i int, c *table.Column) bool {
		return above && i > d.lead && c.Name == "" && other.cell(i) != "" || c.Name != "" && count[c.Name] > 1 && (!above || d.splitter.Starts != nil)
	}) != nil
	group := ""
	for i := range d.Columns {
		c := &d.Columns[i]
		own, unit := naming.Split(strings.Trim(cell.Clean(other.cell(i)), "-=* "))
		upper, lower := c.Name, own
		if above {
			upper, lower, unit = own, c.Name, c.Unit
		}
		if upper != "" || above && (wrapped || lower == "") {
			group = upper
		}
		spans := !above && d.header.cell(i+1) == "" && other.cell(i+1) != ""
		repeated := count[c.Name] > 1 && (!above || naming.TimeRank(c.Name, c.Unit) < naming.Total)
		if (above || own != "") && (c.Name == "" || spans || wrapped || repeated) {
			c.Name, c.Unit = strings.TrimSpace(group+" "+lower), unit
		}
	}
}
