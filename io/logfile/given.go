package logfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang/unit"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/delimited"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// given checks the settings that are made, and spells each in the one way that the readers know.
func (o Options) given() (guess.Given, error) {
	given := guess.Given{}
	if o.Part {
		given[guess.Part] = "yes"
	}
	for _, setting := range Settings() {
		typed := *setting.Field(&o)
		if typed == "" {
			continue
		}
		value, allowed := setting.normalize(typed)
		if value == "" {
			return nil, fmt.Errorf("--%s cannot be %s: use %s", setting.Name, guess.Quote(typed), allowed)
		}
		given[setting.Name] = value
	}
	return given, nil
}

// normalize gives the usual spelling of a value, or "" and what is allowed.
func (s Setting) normalize(typed string) (value, allowed string) {
	word := strings.ToLower(strings.TrimSpace(typed))
	if slices.Contains(s.Choices, word) {
		return word, ""
	}
	allowed = strings.Join(s.Choices, ", ")
	switch s.Name {
	case guess.Separator:
		if _, ok := delimited.SeparatorOf(typed); ok {
			return typed, ""
		}
		return "", allowed + " or one character"
	case guess.Decimal:
		return map[string]string{".": "point", "dot": "point", ",": "comma"}[word], allowed
	case guess.TimeUnit:
		return naming.TimeUnit(word), allowed
	case guess.Rate:
		if _, ok := stamp.Period(strings.TrimSpace(typed)); ok {
			return strings.TrimSpace(typed), ""
		}
		return "", "a positive number of rows a second, such as 250 or 1.5 kHz, or the time between rows, such as 15 s"
	case staleSetting:
		if _, err := store.ParseStale(typed, signal.Nanosecond); err == nil {
			return strings.TrimSpace(typed), ""
		}
		return "", store.ErrStale.Error()
	case unitSetting:
		if _, ok := unit.ParseList(typed); !ok {
			return "", "CHANNEL=UNIT, such as speed=km/h"
		}
	case guess.TimeFormat:
		if !stamp.Format(typed).IsValid() {
			return "", "a format such as %d.%m.%Y %H:%M:%S, made of " + stamp.Directives
		}
	case guess.HeaderLine, guess.DataLine, guess.EndLine:
		if line, err := strconv.Atoi(word); err == nil && line > 0 {
			return word, ""
		}
		return "", strings.TrimSuffix("a line's number from 1, or "+allowed, ", or ")
	}
	if s.Free {
		return typed, ""
	}
	return "", allowed
}

// decisions lists what a reader decided, and the settings that it followed without a word.
func decisions(decided []guess.Decision, given guess.Given) []Decision {
	var all []Decision
	for _, d := range decided {
		all = append(all, Decision{d.Name, d.Value, given[d.Name] != ""})
	}
	for _, setting := range Settings() {
		if value := given[setting.Name]; value != "" && !slices.ContainsFunc(all, func(d Decision) bool { return d.Name == setting.Name }) {
			all = append(all, Decision{setting.Name, value, true})
		}
	}
	return all
}
