package logfile

import (
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/can"
	"zonescope/io/logfile/internal/guess"
)

// Options overrules the importer's guesses. A field left empty is detected.
// Each holds what a user would type after the flag that its tag names.
type Options struct {
	// Time says what a stamp is: the "start" of its row, its "end" or its "duration".
	Time string `toml:"time,omitempty"`
	// TimeColumn is a column's name, or its number from 1. "Date+Time" joins two.
	TimeColumn string `toml:"time-column,omitempty"`
	// TimeUnit is the unit of a numeric time column, "fs" to "d", "excel" for
	// spreadsheet dates or "hhmmss". For stamps such as 10:30 it is the unit of the first field.
	TimeUnit string `toml:"time-unit,omitempty"`
	// TimeFormat says how stamps are written, in the notation of strptime, such as "%d.%m.%Y %H:%M:%S".
	TimeFormat string `toml:"time-format,omitempty"`
	// Rate is the sampling rate of a log without a time column, or the time between its rows, such as "15 s".
	Rate string `toml:"rate,omitempty"`
	// DateOrder is "dmy", "mdy" or "ymd".
	DateOrder string `toml:"date-order,omitempty"`
	// TimeJumps cures time that goes back: "sort" the rows, or "join" the parts end to end.
	TimeJumps string `toml:"time-jumps,omitempty"`
	// Empty says what an empty cell is: it can "hold" the last value or be "missing".
	Empty string `toml:"empty,omitempty"`
	// Encoding names a character set, such as "utf-16le" or "windows-1252".
	Encoding string `toml:"encoding,omitempty"`
	// Separator is "comma", "semicolon", "tab", "bar", "spaces", "none" or one character.
	Separator string `toml:"separator,omitempty"`
	// Decimal is the decimal mark, "point" or "comma".
	Decimal string `toml:"decimal,omitempty"`
	// HeaderLine is the number of the line with the names, or "none".
	HeaderLine string `toml:"header-line,omitempty"`
	// DataLine is the number of the line of the first row.
	DataLine string `toml:"data-line,omitempty"`
	// EndLine is the number of the line of the last row.
	EndLine string `toml:"end-line,omitempty"`
	// Layout is "wide" (a column a channel), "long" (time, name, value) or
	// "paired" (a time column for each channel).
	Layout string `toml:"layout,omitempty"`
	// NameColumn is the column that names the channels of a long log. "a+b" joins two.
	NameColumn string `toml:"name-column,omitempty"`
	// ValueColumn is the column with the values of a long log.
	ValueColumn string `toml:"value-column,omitempty"`
	// TextColumns lists, with commas, columns to read as text though they hold numbers.
	TextColumns string `toml:"text-columns,omitempty"`
	// Sheet is the name of a workbook's sheet, or its number from 1.
	Sheet string `toml:"sheet,omitempty"`
	// Missing lists, with commas, the numbers or words that stand for no value, such as "-9999".
	Missing string `toml:"missing,omitempty"`
	// DBC lists the databases that describe CAN frames, as [JoinPaths] writes them. One that is for
	// a single bus has the bus's name or number behind it, as in "body.dbc@can1".
	DBC string `toml:"dbc,omitempty"`
	// Unit lists, with commas, channels and their units, as in "speed=km/h". It converts nothing.
	Unit string `toml:"unit,omitempty"`
	// Stale is how long a value holds without a new sample, or "never" if it holds for ever.
	Stale string `toml:"stale,omitempty"`
	// Profile lists the files of profiles, as [JoinPaths] writes them. The first that is for
	// the log's kind gives the settings that are not made here.
	Profile string `toml:"profile,omitempty"`

	// Lenient passes over a setting that does not apply to the log's format, which is
	// otherwise refused. It is for settings that were not made for this log alone.
	Lenient bool `toml:"-"`
	// Part says that the file is one of a logger's parts. It may then have a single row, which lasts one tick.
	Part bool `toml:"-"`
	// Expect, if set, names the channels that will be read, given the header as the rows so
	// far show it. It may be called several times. Only those are stored, and any other
	// costs a further reading of the file. [Progressive] and [Following] readers store all.
	Expect func(signal.Header) []int `toml:"-"`
	// Progress, if set, is told how many bytes have been read. Total is 0 where
	// it is not known. The count starts again if the file takes a second pass.
	Progress func(done, total int64) `toml:"-"`
}

// Setting describes a field of [Options], for flags and dialogs.
type Setting struct {
	Name    string   // the flag without its dashes, such as "time-column"
	Label   string   // such as "Time column"
	Help    string   // one sentence
	Choices []string // the usual values
	Free    bool     // values beyond Choices are allowed
	// Field is the setting's place in o.
	Field func(o *Options) *string
	// Paths says that the value is a list of files, as [JoinPaths] writes it.
	Paths bool
}

// With is what the setting becomes when it is given a value. One that lists files,
// columns or values keeps those that it has.
func (s Setting) With(old, value string) string {
	switch {
	case s.Paths:
		// A DBC file that is now tied to a bus is no longer for all.
		if file, bus := can.SplitBus(value); bus != "" {
			old = JoinPaths(slices.DeleteFunc(splitPaths(old), func(path string) bool { return path == file })...)
		}
		return JoinPaths(old, value)
	case old != "" && value != "" && (s.Name == guess.Missing || s.Name == guess.TextColumns || s.Name == unitSetting):
		return old + "," + value
	}
	return value
}

// Settings lists all that [Options] can overrule.
func Settings() []Setting {
	return []Setting{
		{"sheet", "Sheet", "The workbook's sheet, by name or number.",
			nil, true, func(o *Options) *string { return &o.Sheet }, false},
		{"encoding", "Encoding", "The character set of the file.",
			[]string{"utf-8", "utf-16le", "utf-16be", "windows-1252", "shift_jis", "gbk"}, true, func(o *Options) *string { return &o.Encoding }, false},
		{"separator", "Separator", "What stands between the cells.",
			[]string{"comma", "semicolon", "tab", "bar", "spaces", "none"}, true, func(o *Options) *string { return &o.Separator }, false},
		{"decimal", "Decimal mark", "Whether one and a half is 1.5 or 1,5.",
			[]string{"point", "comma"}, false, func(o *Options) *string { return &o.Decimal }, false},
		{"header-line", "Header line", "The number of the line with the names, or none.",
			[]string{"none"}, true, func(o *Options) *string { return &o.HeaderLine }, false},
		{"data-line", "First data line", "The number of the line of the first row.",
			nil, true, func(o *Options) *string { return &o.DataLine }, false},
		{"end-line", "Last data line", "The number of the line of the last row.",
			nil, true, func(o *Options) *string { return &o.EndLine }, false},
		{"layout", "Layout", "A column a channel (wide), rows of time, name and value (long), or a time column for each channel (paired).",
			[]string{"wide", "long", "paired"}, false, func(o *Options) *string { return &o.Layout }, false},
		{"name-column", "Name column", "The column that names the channels of a long log.",
			nil, true, func(o *Options) *string { return &o.NameColumn }, false},
		{"value-column", "Value column", "The column with the values of a long log.",
			nil, true, func(o *Options) *string { return &o.ValueColumn }, false},
		{"time-column", "Time column", "The time column, by name or number. Date+Time joins two.",
			nil, true, func(o *Options) *string { return &o.TimeColumn }, false},
		{"time-unit", "Time unit", "The unit of the time column; excel for spreadsheet dates.",
			[]string{"s", "ms", "us", "ns", "ps", "fs", "min", "h", "d", "excel", "hhmmss"}, true, func(o *Options) *string { return &o.TimeUnit }, false},
		{"time-format", "Stamp format", "How stamps are written, as in %d.%m.%Y %H:%M:%S. Several time columns are read with a space between them.",
			nil, true, func(o *Options) *string { return &o.TimeFormat }, false},
		{"rate", "Rate", "The sampling rate of a log without a time column, as in 250 or 2 kHz, or the time between its rows, as in 15 s.",
			nil, true, func(o *Options) *string { return &o.Rate }, false},
		{"time", "A stamp is the row's", "Whether a stamp is the start of its row, its end or its duration.",
			[]string{"start", "end", "duration"}, false, func(o *Options) *string { return &o.Time }, false},
		{"date-order", "Date order", "The order of day, month and year.",
			[]string{"dmy", "mdy", "ymd"}, false, func(o *Options) *string { return &o.DateOrder }, false},
		{"time-jumps", "Time that goes back", "Sort the rows, or join the parts end to end.",
			[]string{"sort", "join"}, false, func(o *Options) *string { return &o.TimeJumps }, false},
		{"empty", "Empty cells", "Whether an empty cell holds the last value or is missing.",
			[]string{"hold", "missing"}, false, func(o *Options) *string { return &o.Empty }, false},
		{"text-columns", "Text columns", "Columns to read as text though they hold numbers, separated by commas.",
			nil, true, func(o *Options) *string { return &o.TextColumns }, false},
		{"missing", "No value", "Numbers or words that stand for no value, such as -9999, separated by commas.",
			nil, true, func(o *Options) *string { return &o.Missing }, false},
		{"dbc", "CAN databases", "A DBC file that describes the CAN frames. There may be several. Write body.dbc@can1 for one bus alone.",
			nil, true, func(o *Options) *string { return &o.DBC }, true},
		{unitSetting, "Units", "Set or correct the unit of a channel, as in speed=km/h. There may be several, separated by commas.",
			nil, true, func(o *Options) *string { return &o.Unit }, false},
		{staleSetting, "Values go stale after", "How long a value holds without a new sample, such as 50ms, or never. By default, ten of the channel's usual steps.",
			[]string{"never"}, true, func(o *Options) *string { return &o.Stale }, false},
		{profileSetting, "Profile", "A file with the settings for one kind of log, saved from the import dialog. There may be several.",
			nil, true, func(o *Options) *string { return &o.Profile }, true},
	}
}

// pathSeparator is the same on all systems, since projects move between them.
const pathSeparator = ";"

// JoinPaths makes the value of a setting that lists files.
func JoinPaths(paths ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == "" }), pathSeparator)
}

// splitPaths undoes [JoinPaths].
func splitPaths(list string) (paths []string) {
	for path := range strings.SplitSeq(list, pathSeparator) {
		path = strings.TrimSpace(path)
		if path != "" {
			paths = append(paths, path)
		}
	}
	return paths
}

// MapPaths is o with the path of each file that it names changed, for example to
// make it relative to a project.
func (o Options) MapPaths(change func(path string) string) Options {
	for _, setting := range Settings() {
		if setting.Paths {
			paths := splitPaths(*setting.Field(&o))
			for i, path := range paths {
				file, bus := can.SplitBus(path)
				paths[i] = can.JoinBus(change(file), bus)
			}
			*setting.Field(&o) = JoinPaths(paths...)
		}
	}
	return o
}
