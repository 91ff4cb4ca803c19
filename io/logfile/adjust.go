package logfile

import (
	"fmt"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/unit"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/guess"
)

// The settings that change a log's header, and nothing in how its rows are read.
const staleSetting, unitSetting = "stale", "unit"

// adjust is a header with the units and the time of staleness that the options give.
// Unknown has an error for each name that is no channel's.
func (o Options) adjust(header signal.Header) (adjusted signal.Header, unknown map[string]error) {
	adjusted, unknown = header, map[string]error{}
	adjusted.Stale, _ = store.ParseStale(o.Stale, header.Tick) // it was checked before the first row
	adjusted.Channels = slices.Clone(header.Channels)
	units, _ := unit.ParseList(o.Unit)
	for _, given := range units {
		index, err := lang.FindChannel(header, given.Channel)
		if err != nil {
			unknown[given.Channel] = err
			continue
		}
		adjusted.Channels[index].Unit = given.Unit
	}
	return adjusted, unknown
}

// adjustHeader is [Options.adjust], with an error or a warning for a name that is no channel's.
func (im *importer) adjustHeader(header *signal.Header, report *Report) error {
	adjusted, unknown := im.options.adjust(*header)
	*header = adjusted
	units, _ := unit.ParseList(im.options.Unit)
	for _, given := range units {
		err := unknown[given.Channel]
		if err == nil {
			continue
		}
		reason := fmt.Sprintf("--unit: %v", err)
		if !im.options.Lenient {
			return &guess.Question{Reason: reason, Advice: "name one of the log's channels", Setting: unitSetting}
		}
		report.PassedOver[unitSetting+" "+given.Channel], report.Warnings = reason, append(report.Warnings, reason)
	}
	return nil
}
