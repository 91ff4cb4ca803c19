package delimited

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// note is a setting that an instrument wrote above or beside its table.
type note struct {
	topic  topic
	label  string
	unit   string   // from the label
	values []string // the cells after the label
	column int      // of the first value
}

// topic is what a note is about.
type topic uint8

const (
	noTopic topic = iota
	aboutStep
	aboutRate
	aboutStart
	aboutName
	aboutUnit
	aboutTimeUnit
	aboutDecimal
)

// ofSampling matches the labels of a step or a rate that say what recurs. A bare "period" or "frequency" may be a signal's.
var ofSampling = regexp.MustCompile(`^(?:sample|sampling|scan|data|log|logging|record|recording|storage|acquisition|measurement|epoch|abtast|mess|speicher)` +
	`(?:intervall?|period|(rate|frequency))(?:hhmmss)?$`)

func topicOf(label string) topic {
	folded := strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, label)
	if parts := ofSampling.FindStringSubmatch(folded); parts != nil {
		if parts[1] != "" {
			return aboutRate
		}
		return aboutStep
	}
	switch folded {
	case "increment", "deltax", "deltat", "dt", "xinc", "xincr", "xincrement", "tinc", "timeincrement", "wfincrement", "timestep", "hresolution",
		"interval", "timeinterval":
		return aboutStep
	case "rate", "fs", "samplespersecond":
		return aboutRate
	case "start", "x0", "t0", "xstart", "xorg", "xorigin", "xzero", "hoffset", "wfstartoffset":
		return aboutStart
	case "source", "tracename", "channelname":
		return aboutName
	case "yunitlabel", "verticalunits", "verticalunit", "vunit", "yunit", "yunits":
		return aboutUnit
	case "xunitlabel", "horizontalunits", "horizontalunit", "hunit", "xunit", "xunits", "timeunit", "timeunits":
		return aboutTimeUnit
	case "decimalseparator":
		return aboutDecimal
	}
	return noTopic
}

func knownNote(label string) bool {
	name, _ := naming.Split(label)
	return topicOf(name) != noTopic
}

// cutNote parts "label: value" and "label = value".
func cutNote(text string) (label, value string, ok bool) {
	i := strings.IndexAny(text, ":=")
	if i <= 0 || strings.ContainsAny(text[:i], "([") && !strings.ContainsAny(text[:i], ")]") {
		return text, "", false
	}
	return strings.TrimSpace(text[:i]), strings.TrimSpace(text[i+1:]), true
}

// loneNote matches a line that is one label and one amount, whatever parts the cells of the table.
var loneNote = regexp.MustCompile(`^([^,;\t]+?)[ :=]+([-+]?\d[\d.,:]*(?:[eE][-+]?\d+)? *[^\d ,;\t]*)[ ,;\t]*$`)

// takeNotes reads the settings in r, from a column on.
func (d *detector) takeNotes(r sampleLine, from int) {
	if parts := loneNote.FindStringSubmatch(r.text); parts != nil && from == 0 {
		d.addNote(parts[1], []string{strings.TrimRight(parts[2], ", ")}, 0)
	}
	for i := from; i < len(r.cells); i++ {
		if label, value, _ := cutNote(r.cells[i]); value != "" {
			d.addNote(label, []string{value}, i)
		} else if r.shapes[i] == table.Word && r.extent > i+1 && (d.header == nil || r.line != d.header.line) {
			d.addNote(label, r.cells[i+1:], i+1)
		}
	}
}

// noteFrameRate takes a lone number above a table of frames for their rate, if no note gives one.
func (d *detector) noteFrameRate() {
	if !strings.HasPrefix(naming.Fold(d.Columns[0].Name), "frame") || d.header.namesTime() || len(d.notes) > 0 || d.given[guess.Rate]+d.given[guess.TimeColumn] != "" {
		return
	}
	for _, r := range d.rows[:d.first] {
		if _, isRate := stamp.Rate(r.cells[0]); isRate && r.extent == 1 {
			d.notes = append(d.notes, note{topic: aboutRate, label: "lone number", values: r.cells[:1]})
			d.Suggest(fmt.Sprintf("the lone %s in line %d is taken for the frames a second", r.cells[0], r.line), guess.Rate, r.cells[0], "")
			return
		}
	}
}

func (d *detector) addNote(label string, values []string, column int) {
	const most, longest = 1000, 60
	if len(d.notes) == most || len(label) > longest {
		return
	}
	name, unit := naming.Split(cell.Clean(label))
	if topic := topicOf(strings.TrimSuffix(name, "_"+unit)); topic != noTopic {
		d.notes = append(d.notes, note{topic, strings.TrimLeft(name, "#%/ "), unit, values, column})
	}
}

// noteFor finds a column's own note on a topic: the cell above it, or the
// nearest to its left among the notes beside the table.
func (d *detector) noteFor(topic topic, column int) (found note, value string) {
	for _, n := range d.notes {
		switch at := column - n.column; {
		case n.topic != topic || at < 0:
		case n.column < len(d.Columns) && d.Columns[n.column].Aside:
			found, value = n, n.values[0]
		case at < len(n.values) && value == "":
			found, value = n, n.values[at]
		}
	}
	return found, value
}

// anyNoteFor is noteFor, or else the first note on the topic.
func (d *detector) anyNoteFor(topic topic, column int) (note, string) {
	if n, value := d.noteFor(topic, column); cell.Classify(strings.TrimSuffix(value, cell.Suffix(value))) == cell.Number {
		return n, value
	}
	if i := slices.IndexFunc(d.notes, func(n note) bool { return n.topic == topic }); i >= 0 {
		n := d.notes[i]
		return n, n.values[max(0, slices.IndexFunc(n.values, func(v string) bool { return v != "" }))]
	}
	return note{}, ""
}

// applyNotes gives a column what the notes say of it.
func (d *detector) applyNotes(i int) {
	column := &d.Columns[i]
	if len(d.notes) == 0 {
		return
	}
	if _, name := d.noteFor(aboutName, i); column.Name == "" {
		column.Noted.Name = cell.Clean(name)
	}
	if _, unit := d.noteFor(aboutUnit, i); column.Unit == "" {
		column.Noted.Unit = cell.Clean(unit)
	}
	_, unit := d.anyNoteFor(aboutTimeUnit, i)
	column.TimeUnit, column.Grid = cell.Clean(unit), d.notedGrid(i)
}

// notedNumber reads a note such as "10 ms" for a column. The unit may also be in the label or the next cell.
func (d *detector) notedNumber(topic topic, column int) (label, digits, unit string) {
	n, value := d.anyNoteFor(topic, column)
	numbers := cell.Numbers{Mark: d.Columns[column].Numbers.Mark, Suffix: cell.Suffix(value)}
	digits, ok := numbers.Digits(value)
	if !ok {
		return "", "", ""
	}
	unit = cmp.Or(cell.Clean(numbers.Suffix), n.unit)
	if unit == "" && len(n.values) > 1 && table.ShapeOf(n.values[1]) == table.Word {
		unit = cell.Clean(n.values[1])
	}
	return n.label, strings.Replace(digits, ",", ".", 1), unit
}

// notedTime reads a note that is a length of time, and gives its unit as it is written. Without such a note the label is "".
func (d *detector) notedTime(topic topic, column int) (label string, length stamp.Instant, word string) {
	label, digits, word := d.notedNumber(topic, column)
	if word == "" {
		_, word = d.anyNoteFor(aboutTimeUnit, column)
	}
	unit, known := stamp.UnitOf(naming.TimeUnit(word))
	if digits == "" || !known && word != "" {
		return "", length, ""
	}
	return label, unit.Of(digits), word
}

// notedGrid is the start and the step that the notes give for a column's samples, or nil.
func (d *detector) notedGrid(column int) *table.Grid {
	label, step, unit := d.notedTime(aboutStep, column)
	// A logger's interval of 10 may be in any unit, but an oscilloscope's 2e-6 or Delta_X is in seconds.
	name := naming.Fold(label)
	assumed := unit == "" && step.Atto == 0 && (strings.Contains(name, "interval") || strings.Contains(name, "period"))
	if n, value := d.anyNoteFor(aboutStep, column); strings.Count(value, ":") == 2 {
		label = n.label
		step, _ = stamp.Period(value)
	} else if label == "" {
		var digits string
		label, digits, unit = d.notedNumber(aboutRate, column)
		step, _ = stamp.Period(digits + unit)
	}
	if !(stamp.Instant{}).Before(step) {
		return nil
	}
	_, start, _ := d.notedTime(aboutStart, column)
	return &table.Grid{Start: start, Step: step, Doubtful: true, Note: label, Assumed: assumed}
}
