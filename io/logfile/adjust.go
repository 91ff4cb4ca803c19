package logfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/guess"
)

// The settings that change a log's header, and nothing in how its rows are read.
const staleSetting, unitSetting = "stale", "unit"

const staleValues = "a positive time, such as 50ms, or never"

// StaleAfter is the [signal.Header.Stale] that the options give a log with a tick.
func (o Options) StaleAfter(tick signal.Tick) (signal.Time, error) {
	text := strings.TrimSpace(o.Stale)
	if text == "" {
		return 0, nil
	}
	finest, err := signal.Femtosecond.Parse(text)
	if finest <= 0 && !strings.EqualFold(text, "never") && (!errors.Is(err, signal.ErrTimeRange) || text[0] == '-') {
		return 0, fmt.Errorf("--stale cannot be %s: use %s", guess.Quote(text), staleValues)
	}
	if stale, err := tick.Parse(text); err == nil {
		return max(stale, 1), nil
	}
	return store.NeverStale, nil // or longer than any log
}

// Units lists the channels of [Options.Unit], each with its unit. It is false if an entry has no "=".
func (o Options) Units() (units [][2]string, ok bool) {
	entry := ""
	for piece := range strings.SplitSeq(o.Unit, ",") {
		entry += piece
		at := strings.LastIndex(entry, "=")
		if at < 0 { // the comma is part of a name
			entry += ","
			continue
		}
		units = append(units, [2]string{strings.Trim(entry[:at], " `"), strings.TrimSpace(entry[at+1:])})
		entry = ""
	}
	return units, strings.Trim(entry, ", ") == ""
}

// adjust is a header with the units and the time of staleness that the options give.
// Unknown has an error for each name that is no channel's.
func (o Options) adjust(header signal.Header) (adjusted signal.Header, unknown map[string]error) {
	adjusted, unknown = header, map[string]error{}
	adjusted.Stale, _ = o.StaleAfter(header.Tick) // it was checked before the first row
	adjusted.Channels = slices.Clone(header.Channels)
	units, _ := o.Units()
	for _, given := range units {
		index, err := lang.FindChannel(header, given[0])
		if err != nil {
			unknown[given[0]] = err
			continue
		}
		adjusted.Channels[index].Unit = given[1]
	}
	return adjusted, unknown
}

// adjustHeader is [Options.adjust], with an error or a warning for a name that is no channel's.
func (im *importer) adjustHeader(header *signal.Header, report *Report) error {
	adjusted, unknown := im.options.adjust(*header)
	*header = adjusted
	units, _ := im.options.Units()
	for _, given := range units {
		err := unknown[given[0]]
		if err == nil {
			continue
		}
		reason := fmt.Sprintf("--unit: %v", err)
		if !im.options.Lenient {
			return &guess.Question{Reason: reason, Advice: "name one of the log's channels", Setting: unitSetting}
		}
		report.PassedOver[unitSetting+" "+given[0]], report.Warnings = reason, append(report.Warnings, reason)
	}
	return nil
}
