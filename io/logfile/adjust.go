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

// parseStale gives the [signal.Header.Stale] that a setting stands for.
func parseStale(text string, tick signal.Tick) (stale signal.Time, ok bool) {
	text = strings.TrimSpace(text)
	if text == "" {
		return 0, true
	}
	if strings.EqualFold(text, "never") {
		return store.NeverStale, true
	}
	stale, err := tick.Parse(text)
	if errors.Is(err, signal.ErrTimeRange) && text[0] != '-' {
		return store.NeverStale, true
	}
	return max(stale, 1), err == nil && stale > 0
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
	adjusted.Stale, _ = parseStale(o.Stale, header.Tick) // it was checked before the first row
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
			return &guess.Question{Reason: reason, Cure: "name one of the log's channels", Setting: unitSetting}
		}
		report.PassedOver[unitSetting+" "+given[0]], report.Warnings = reason, append(report.Warnings, reason)
	}
	return nil
}
