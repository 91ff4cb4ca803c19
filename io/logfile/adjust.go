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

// adjust gives a header the units and the time of staleness that the options have. A name that is
// no channel's is an error, or with lenient options a warning in the report.
func (o Options) adjust(header *signal.Header, report *Report) (err error) {
	header.Stale, _ = store.ParseStale(o.Stale, header.Tick) // it was checked before the first row
	header.Channels = slices.Clone(header.Channels)
	units, _ := unit.ParseList(o.Unit)
	for _, given := range units {
		index, unknown := lang.FindChannel(*header, given.Channel)
		switch reason := fmt.Sprintf("--unit: %v", unknown); {
		case unknown == nil:
			header.Channels[index].Unit = given.Unit
		case o.Lenient:
			report.PassedOver[unitSetting+" "+given.Channel], report.Warnings = reason, append(report.Warnings, reason)
		case err == nil:
			err = &guess.Question{Reason: reason, Advice: "name one of the log's channels", Setting: unitSetting}
		}
	}
	return err
}
