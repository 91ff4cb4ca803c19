package logfile

import (
	"cmp"
	"strings"

	"zonescope/io/logfile/internal/guess"
)

// Cure is a setting that answers a warning. A warning may have several.
type Cure struct {
	// Warning is the one of [Report.Warnings] that it answers.
	Warning string
	// Setting is the name of a [Setting]. If Value is empty, the user has to choose one.
	Setting, Value string
	// Label says in a few words what the cure does, as a button would.
	Label string
}

// Apply is o with the cure's setting made.
func (c Cure) Apply(o Options) Options {
	for _, setting := range Settings() {
		if setting.Name == c.Setting && c.Value != "" {
			*setting.Field(&o) = setting.With(*setting.Field(&o), c.Value)
		}
	}
	return o
}

// cureLabels say what a setting does with a value, which stands in for the %s. The
// keys are a setting and a value, or a setting and "=" for any value, or a setting alone.
var cureLabels = map[string]string{
	"time-unit=s": "Seconds", "time-unit=ms": "Milliseconds", "time-unit=us": "Microseconds",
	"date-order=dmy": "Day first", "date-order=mdy": "Month first",
	"header-line=none": "There are no names", "header-line=": "Take the names from line %s", "data-line=": "Read from line %s",
	"missing=": "Read %s as no value", "text-columns=": "Read it as text", "encoding=": "Read as %s",
	"time-column=": "Take %s as the time", "sheet=": "Read the sheet %s",
	"dbc": "Choose a DBC file…", "rate": "Give the rate…", "time-unit": "Another unit…", "time-column": "Choose the time column…",
	"header-line": "Choose the line with the names…", "encoding": "Choose the character set…",
}

func newCure(c guess.Cure) Cure {
	label := cmp.Or(cureLabels[c.Setting], "Change how the log is read…")
	if c.Value != "" {
		label = cmp.Or(cureLabels[c.Setting+"="+c.Value], cureLabels[c.Setting+"="], "Use --"+c.Setting+" %s")
	}
	return Cure{c.Warning, c.Setting, c.Value, strings.Replace(label, "%s", c.Value, 1)}
}
