package logfile

import (
	"cmp"
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/can"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/timing"
)

// Cure is a setting that answers a warning or a question, which may have several. For a text it
// is offered only if the first lines read with it.
type Cure struct {
	// Warning is the one of [Report.Warnings] that it answers, and Reason the same without the advice about flags.
	Warning, Reason string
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
	"time-unit=s": "Seconds", "time-unit=ms": "Milliseconds", "time-unit=us": "Microseconds", "time-unit=min": "Minutes", "time-unit=h": "Hours",
	"time-unit=d": "Days", "time-unit=excel": "Spreadsheet dates", "time-unit=hhmmss": "Clock times",
	"date-order=dmy": "Day first", "date-order=mdy": "Month first", "date-order=ymd": "Year first",
	"time-jumps=sort": "Sort the rows", "time-jumps=join": "Join the parts end to end",
	"decimal=point": "Decimal point", "decimal=comma": "Decimal comma",
	"separator=none": "One number a line", "separator=spaces": "Cut at spaces", "separator=": "Cut at each %s",
	"layout=wide": "A column a channel", "layout=long": "Rows name their channels",
	"header-line=none": "There are no names", "header-line=": "Take the names from line %s", "data-line=": "Read from line %s", "end-line=": "End at line %s",
	"missing=": "Read %s as no value", "text-columns=": "Read it as text", "encoding=": "Read as %s", "rate=": "%s rows a second",
	"time-column=": "Take %s as the time", "sheet=": "Read the sheet %s",
	"dbc": "Choose a DBC file…", "rate": "Give the rate…", "time-unit": "Another unit…", "time-column": "Choose the time column…",
	"header-line": "Choose the line with the names…", "encoding": "Choose the character set…", "time-format": "Describe the stamps…",
}

func newCure(c guess.Cure) Cure {
	label := cmp.Or(cureLabels[c.Setting], "Change how the log is read…")
	if c.Value != "" {
		label = cmp.Or(cureLabels[c.Setting+"="+c.Value], cureLabels[c.Setting+"="], "%s")
	}
	if _, bus := can.SplitBus(c.Value); c.Setting == guess.DBC && bus != "" {
		label = "Only for " + bus
	}
	return Cure{Setting: c.Setting, Value: c.Value, Label: strings.Replace(label, "%s", c.Value, 1)}
}

var flagInText = regexp.MustCompile(`(^|[ (])--[a-z][a-z-]*`)

// reasonOf is a warning without the advice about flags at its end.
func reasonOf(warning string) string {
	for _, flag := range flagInText.FindAllStringIndex(warning, -1) {
		before := warning[:flag[0]+1]
		if at := max(strings.LastIndex(before, ": "), strings.LastIndex(before, " (")); at > 0 && !strings.Contains(before[at:], `"`) {
			return warning[:at]
		}
	}
	return warning
}

// advise says in terms of flags what some cures are.
func advise(cures []guess.Cure) string {
	purposes := map[string]string{
		"time-jumps=sort": " to sort the rows", "time-jumps=join": " to put the parts end to end", "end-line": " to read only the first part",
		"header-line": " to read the table there", "data-line": " to read from there",
	}
	var uses, others []string
	for _, c := range cures {
		value := c.Value
		if strings.ContainsAny(value, " \"'()[]<>|&;*?$#\\") {
			value = strconv.Quote(value)
		}
		switch {
		case c.Value == "" && slices.ContainsFunc(cures, func(other guess.Cure) bool { return other.Setting == c.Setting && other.Value != "" }):
			others = append(others, "another value")
		case c.Value == "" && c.Setting == guess.Rate:
			others = append(others, "give the sampling rate with --rate")
		case c.Value == "":
			others = append(others, "set --"+c.Setting)
		case c.Value == "none":
			uses = append(uses, "--"+c.Setting+" none")
		default:
			uses = append(uses, "--"+c.Setting+" "+value+cmp.Or(purposes[c.Setting+"="+c.Value], purposes[c.Setting]))
		}
	}
	if uses != nil {
		others = slices.Insert(others, 0, "use "+strings.Join(uses, ", or "))
	}
	return strings.Join(others, ", or ")
}

// canTry reports whether the sample can show if a cure works. It cannot for one that points beyond it.
func (im *importer) canTry(c guess.Cure) bool {
	line, _ := strconv.Atoi(c.Value)
	if (c.Setting == guess.HeaderLine || c.Setting == guess.DataLine) && !im.sample.Whole && line+2 > strings.Count(im.sample.Text, "\n") {
		return false
	}
	return im.text != nil && !im.isTrial && (c.Value != "" || c.Setting == guess.Rate)
}

// offerCures gives a report the warnings of an account, each with those of its cures that work.
func (im *importer) offerCures(ctx context.Context, account guess.Account, report *Report) {
	for _, warning := range account.Warnings {
		proposed := slices.DeleteFunc(slices.Clone(account.Cures), func(c guess.Cure) bool { return c.Warning != warning })
		cures := slices.DeleteFunc(slices.Clone(proposed), func(c guess.Cure) bool {
			// First lines that make no log by themselves, as under a slow clock, say nothing against a cure for their cells.
			ofCells := c.Setting == guess.Encoding || c.Setting == guess.Missing || c.Setting == guess.TextColumns
			return im.canTry(c) && im.try(ctx, c).err != nil && (!ofCells || im.try(ctx, guess.Cure{}).err == nil)
		})
		reason := reasonOf(warning)
		if len(proposed) > 0 && (reason == warning || len(cures) < len(proposed)) {
			warning = strings.TrimSuffix(reason+": "+advise(cures), ": ")
		}
		report.Warnings = append(report.Warnings, warning)
		for _, c := range cures {
			cure := newCure(c)
			cure.Warning, cure.Reason = warning, reason
			report.Cures = append(report.Cures, cure)
		}
	}
}

// withTriedCures is a question about a text with only the answers that work, among them those
// of the other readings. Any other error stays as it is.
func (im *importer) withTriedCures(ctx context.Context, err error) error {
	const mostTried, mostOffered = 24, 4
	q, asks := errors.AsType[*guess.Question](err)
	if errors.Is(err, timing.ErrTooShort) && len(im.rivals) > 0 {
		q, asks = &guess.Question{Reason: err.Error()}, true
	}
	if !asks || im.text == nil || im.given[q.Setting] != "" || isOpenQuestion(q) {
		return err
	}
	var own []guess.Cure
	for _, choice := range q.Choices[:min(mostTried, len(q.Choices))] {
		own = append(own, guess.Cure{Setting: q.Setting, Value: choice})
	}
	others := slices.Concat(im.rivals, q.Others)
	for _, sheet := range im.sheet.Others {
		others = append(others, guess.Cure{Setting: guess.Sheet, Value: sheet})
	}
	switch q.Setting {
	case guess.Rate:
		others = slices.Insert(others, 0, guess.Cure{Setting: guess.Rate})
	case guess.TimeJumps, guess.DateOrder, guess.TimeUnit: // the table is not in doubt
		others = q.Others
	}
	working := func(cures []guess.Cure, clean bool) []guess.Cure {
		return slices.DeleteFunc(slices.Clone(cures), func(c guess.Cure) bool {
			return im.given[c.Setting] != "" || im.canTry(c) && (im.try(ctx, c).err != nil || clean && !im.try(ctx, c).clean)
		})
	}
	// Where the log has another fault too, no answer reads cleanly.
	answers, reason := working(own, true), q.Reason
	others = working(others, true)
	if len(answers) == 0 && q.Setting != guess.TimeColumn && len(others) == 0 {
		answers = working(own, false)
		if len(answers) > 0 && im.canTry(answers[0]) {
			reason += ", and with any cure many rows are left out, ragged or overridden"
		}
	}
	answers = answers[:min(mostOffered, len(answers))]
	cures := slices.Concat(answers, others)
	if len(cures) == 0 && q.Setting == "" {
		return err
	} else if len(cures) == 0 {
		return cmp.Or(ctx.Err(), errors.New(q.Reason+", and no setting that was tried makes the log readable"))
	}
	tried := &guess.Question{Reason: reason, Cure: advise(cures), Setting: cures[0].Setting, Others: others}
	for _, c := range answers {
		tried.Choices = append(tried.Choices, c.Value)
	}
	return tried
}

// isOpenQuestion reports whether the answer is nothing that could be tried, but has to come from the user.
func isOpenQuestion(q *guess.Question) bool {
	return q.Setting == guess.TimeFormat || q.Setting == guess.NameColumn || q.Setting == guess.TimeUnit && q.Choices == nil
}
