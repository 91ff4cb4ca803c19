package spec

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"zonescope/io/logfile"
)

// This file reads and writes import settings, which a plan has for all logs, for one, or for an added file.

func importOptions(table map[string]any) (options logfile.Options, err error) {
	table = maps.Clone(table)
	var known []string
	for _, setting := range logfile.Settings() {
		if value, given := table[setting.Name]; given {
			*setting.Field(&options), err = settingText(setting, value)
			if err != nil {
				return options, err
			}
		}
		delete(table, setting.Name)
		known = append(known, setting.Name)
	}
	if len(table) > 0 {
		err = fmt.Errorf("unknown setting %q: use %s", slices.Sorted(maps.Keys(table))[0], strings.Join(known, ", "))
	}
	return options, err
}

// settingText also takes a list, as in dbc = ["engine.dbc", "body.dbc"] or missing = [-9999, 65535],
// and a table of units, as in unit = { speed = "km/h" }.
func settingText(setting logfile.Setting, value any) (string, error) {
	list, isList := value.([]any)
	if table, isTable := value.(map[string]any); isTable && setting.Name == "unit" {
		for _, channel := range slices.Sorted(maps.Keys(table)) {
			list = append(list, fmt.Sprint(channel, "=", table[channel]))
		}
	} else if !isList {
		return text(setting.Name, value)
	}
	items := make([]string, len(list))
	for i, item := range list {
		var err error
		items[i], err = text("each of "+setting.Name, item)
		if err != nil {
			return "", err
		}
	}
	if setting.Paths {
		return logfile.JoinPaths(items...), nil
	}
	return strings.Join(items, ","), nil
}

func settingLines(o logfile.Options) (lines string) {
	for _, setting := range logfile.Settings() {
		lines += tomlLine(setting.Name, *setting.Field(&o))
	}
	return lines
}
