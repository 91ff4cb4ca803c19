// Package guess records the choices of one import: the settings that the user gave,
// what the importer decided, and what it has to ask.
package guess

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// The settings, spelled as their flags.
const (
	Sheet       = "sheet"
	Encoding    = "encoding"
	Separator   = "separator"
	Decimal     = "decimal"
	HeaderLine  = "header-line"
	DataLine    = "data-line"
	EndLine     = "end-line"
	Layout      = "layout"
	NameColumn  = "name-column"
	ValueColumn = "value-column"
	TimeColumn  = "time-column"
	TimeUnit    = "time-unit"
	TimeFormat  = "time-format"
	Rate        = "rate"
	Time        = "time"
	DateOrder   = "date-order"
	TimeJumps   = "time-jumps"
	Empty       = "empty"
	TextColumns = "text-columns"
	Missing     = "missing"
	DBC         = "dbc"
)

// Part is no flag. It is given for a file that is one of a logger's parts.
const Part = "part"

// Given holds the settings that the user has made. The others are absent.
type Given map[string]string

// Line is the line number that a setting gives, or 0.
func (g Given) Line(setting string) int {
	line, _ := strconv.Atoi(g[setting]) // "none" and absence give 0
	return line
}

// Decision is one thing that the importer settled.
type Decision struct{ Name, Value string }

// Account is the report of an import: its decisions, its warnings and their cures.
type Account struct {
	Decisions []Decision
	Warnings  []string
	Cures     []Cure
}

// Cure is a setting that answers a warning. An empty value is for the user to choose.
type Cure struct{ Warning, Setting, Value string }

// Suggest records a warning and the setting that cures it. values are the values
// to offer for the setting; if there are none, the user has to enter one. Advice in
// terms of flags goes after a colon at the end of the warning, or is left to the importer.
func (a *Account) Suggest(warning, setting string, values ...string) {
	a.Warnings = append(a.Warnings, warning)
	if len(values) == 0 {
		values = []string{""}
	}
	for _, value := range values {
		a.Cures = append(a.Cures, Cure{warning, setting, value})
	}
}

// Add records all that is in other.
func (a *Account) Add(other Account) {
	a.Decisions = append(a.Decisions, other.Decisions...)
	a.Warnings = append(a.Warnings, other.Warnings...)
	a.Cures = append(a.Cures, other.Cures...)
}

// Tidy merges decisions with the same name, which a file with several tables produces.
// It also drops repeated warnings, and replaces those past the first 60 by their count.
func (a *Account) Tidy() {
	const most = 60
	var names []string
	values, seen := map[string][]string{}, map[Decision]bool{}
	isNew := func(d Decision) bool {
		repeated := seen[d]
		seen[d] = true
		return !repeated
	}
	for _, d := range a.Decisions {
		if values[d.Name] == nil {
			names = append(names, d.Name)
		}
		if isNew(d) {
			values[d.Name] = append(values[d.Name], d.Value)
		}
	}
	a.Decisions = nil
	for _, name := range names {
		a.Decide(name, List(values[name]))
	}
	a.Warnings = slices.DeleteFunc(a.Warnings, func(warning string) bool { return !isNew(Decision{Value: warning}) })
	a.Cures = slices.DeleteFunc(a.Cures, func(c Cure) bool { return !isNew(Decision{c.Warning, c.Value}) })
	if more := len(a.Warnings) - most; more > 0 {
		a.Warnings = append(a.Warnings[:most], fmt.Sprintf("there are %d more warnings", more))
	}
}

// Decide records a decision.
func (a *Account) Decide(name, value string) {
	a.Decisions = append(a.Decisions, Decision{name, value})
}

// Warn records a warning.
func (a *Account) Warn(format string, args ...any) {
	a.Warnings = append(a.Warnings, fmt.Sprintf(format, args...))
}

// Quote shows a piece of a file in a message: short, and safe for a terminal.
func Quote(text string) string {
	const longest = 40
	shown := make([]rune, 0, longest+1)
	for _, r := range text {
		if len(shown) == longest {
			shown = append(shown, '…')
			break
		}
		if !unicode.IsPrint(r) {
			r = ' '
		}
		shown = append(shown, r)
	}
	return `"` + string(shown) + `"`
}

// QuoteAll shows the first few of some names.
func QuoteAll(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = Quote(name)
	}
	return List(quoted)
}

// List names the first few, and counts the rest.
func List(names []string) string {
	const most = 5
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Occurrences counts how often a fault occurs, and remembers where it first did.
type Occurrences struct {
	Count, place int
	text         string // quoted
}

// Note counts one occurrence. place is the number of its line or row.
func (o *Occurrences) Note(place int, text string) {
	o.Count++
	if o.Count == 1 {
		o.place = place
		if text != "" {
			o.text = " (" + Quote(text) + ")"
		}
	}
}

// Add merges in the occurrences from a later part of the file.
func (o *Occurrences) Add(later Occurrences) {
	if o.Count == 0 {
		*o = later
	} else {
		o.Count += later.Count
	}
}

// First is the place of the first occurrence.
func (o Occurrences) First() int { return o.place }

// At describes the places, as in `line 7 ("ERR") and 3 more`. counted is the word for a place, here "line".
func (o Occurrences) At(counted string) string {
	at := fmt.Sprint(counted, " ", o.place, o.text)
	if o.Count > 1 {
		at += fmt.Sprintf(" and %d more", o.Count-1)
	}
	return at
}
