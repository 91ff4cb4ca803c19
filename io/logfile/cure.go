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

// Cure is a setting that answers a warning or a question, which may have several. It
// is offered only if the first rows read with it.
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
	"time-column=": "Take %s as the time", "name-column=": "A channel for each %s", "sheet=": "Read the sheet %s",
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

// canTry reports whether the first rows can show if a cure works. They cannot for one that points beyond
// them, or whose value is the user's to choose. How cells are decoded keeps no log from being read.
func (im *importer) canTry(c guess.Cure) bool {
	switch line, _ := strconv.Atoi(c.Value); c.Setting {
	case guess.Encoding, guess.Missing, guess.TextColumns, guess.DBC:
		return false
	case guess.HeaderLine, guess.DataLine:
		if !im.sample.Whole && line+2 > strings.Count(im.sample.Text, "\n") {
			return false
		}
	}
	return (im.text != nil || im.recording != nil) && !im.isTrial && (c.Value != "" || c.Setting == guess.Rate)
}

// working leaves of some cures those that the first rows do not speak against.
func (im *importer) working(ctx context.Context, cures []guess.Cure) []guess.Cure {
	return slices.DeleteFunc(slices.Clone(cures), func(c guess.Cure) bool { return im.canTry(c) && !im.works(ctx, c) })
}

func (im *importer) works(ctx context.Context, c guess.Cure) bool {
	const few = 2
	t := im.try(ctx, c)
	switch {
	case t.err != nil, t.wordsOnly && (c.Setting == guess.Rate || c.Setting == guess.Separator):
		return false
	case t.noTable && (c.Setting == guess.DataLine || im.try(ctx, guess.Cure{}).err != nil): // it would turn a refusal into rubbish
		return false
	case c.Setting == guess.TimeJumps: // it makes a time of any column, so the rows have to show that the table is right
		return t.isWhole()
	case givesMeaning(c.Setting) || t.lost == 0 && !t.coarse:
		return true
	}
	// A cure for a warning need not mend the log's other faults, but must add none.
	if asItIs := im.try(ctx, guess.Cure{}); asItIs.err == nil {
		return t.lost <= asItIs.lost+few && (asItIs.coarse || !t.coarse)
	}
	return t.isClean()
}

// givesMeaning reports whether a setting says what stamps or numbers mean, and so cannot lose a row.
func givesMeaning(setting string) bool {
	return slices.Contains([]string{guess.TimeUnit, guess.DateOrder, guess.TimeJumps, guess.Decimal}, setting)
}

// offerCures gives a report the warnings of an account, each with those of its cures that work.
func (im *importer) offerCures(ctx context.Context, account guess.Account, report *Report) {
	for _, warning := range account.Warnings {
		proposed := slices.DeleteFunc(slices.Clone(account.Cures), func(c guess.Cure) bool { return c.Warning != warning })
		cures, reason := im.working(ctx, proposed), reasonOf(warning)
		if len(proposed) > 0 && (reason == warning || len(cures) < len(proposed)) {
			warning = strings.TrimSuffix(reason+": "+guess.Advise(cures), ": ")
		}
		report.Warnings = append(report.Warnings, warning)
		for _, c := range cures {
			cure := newCure(c)
			cure.Warning, cure.Reason = warning, reason
			report.Cures = append(report.Cures, cure)
		}
	}
}

// ask makes a question an [AmbiguousError] with only the answers that work, among them those
// of the other readings. Any other error stays as it is.
func (im *importer) ask(ctx context.Context, err error) error {
	const mostTried, mostOffered = 24, 4
	q, asks := errors.AsType[*guess.Question](err)
	if errors.Is(err, timing.ErrTooShort) {
		q = &guess.Question{Reason: err.Error()}
	} else if !asks {
		return err
	} else if q.Advice != "" {
		return newAmbiguousError(q)
	}
	proposed := guess.Ask("", q.Setting, q.Choices[:min(mostTried, len(q.Choices))]...)
	answers := im.working(ctx, proposed.Cures())
	others := slices.Clone(q.Others)
	if !givesMeaning(q.Setting) || len(answers) == 0 { // else the table is not in doubt
		others = append(others, im.rivals...)
	}
	others = slices.DeleteFunc(others, func(c guess.Cure) bool { return im.given[c.Setting] != "" })
	cures := append(answers[:min(mostOffered, len(answers))], im.working(ctx, others)...)
	switch {
	case len(cures) > 0:
		return newAmbiguousError(&guess.Question{Reason: q.Reason, Setting: cures[0].Setting, Others: cures})
	case !asks:
		return err
	}
	if im.text != nil && ctx.Err() == nil && (!im.text.IsTable() || im.try(ctx, guess.Cure{Setting: guess.Rate}).wordsOnly) {
		return newAmbiguousError(&guess.Question{
			Reason: "no table was recognised", Setting: guess.DataLine,
			Advice: "if there is one, point at it with --header-line, --data-line, --end-line and --separator",
		})
	}
	return cmp.Or(ctx.Err(), errors.New(q.Reason+", and no setting that was tried makes the log readable"))
}
