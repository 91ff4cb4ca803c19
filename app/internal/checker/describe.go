package checker

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/internal/campaign"
	"zonescope/io/logfile"
)

// This file words the checks and the logs for a report.

// describeChecks numbers the checks that have the same title, since tools that read JUnit go by names.
func describeChecks(checks []*spec.Resolved) (rules []campaign.Rule) {
	seen := map[string]int{}
	for _, check := range checks {
		rule := campaign.Rule{Name: check.Title(), Require: check.Demand == spec.Require, Unjudged: check.Demand == spec.Find, Settings: describeSettings(check)}
		rule.ID, rule.Text = check.ID, check.Wording
		if check.Requirement != nil {
			rule.Kind, rule.Formal, rule.Reading = check.Demand.String(), check.Line, check.Reading()
		} else {
			rule.Formal = cmp.Or(check.Line, describeAutomaton(check.File.Pattern))
			if description := check.File.Pattern.Description; description != rule.Name && description != rule.Formal { // a line is all three
				rule.Description = description
			}
		}
		title := rule.Title()
		seen[title]++
		if seen[title] > 1 {
			rule.Name += fmt.Sprintf(" (%d)", seen[title])
		}
		rules = append(rules, rule)
	}
	return rules
}

func describeSettings(check *spec.Resolved) (settings []string) {
	if check.Threshold != nil && check.Requirement == nil {
		settings = append(settings, "margin of at least "+strconv.FormatFloat(*check.Threshold, 'g', -1, 64))
	}
	for _, parameter := range check.ParameterValues() {
		settings = append(settings, parameter.Name+" = "+cmp.Or(check.Set[parameter.Name], parameter.Text))
	}
	for _, role := range check.ChannelNames() {
		if channel, bound := check.Bind[role]; bound {
			settings = append(settings, role+" → "+channel)
		}
	}
	settings = append(settings, check.DerivedUsed()...)
	if len(check.Logs) > 0 {
		settings = append(settings, "logs = "+strings.Join(check.Logs, ", "))
	}
	if check.Requirement != nil {
		return settings
	}
	p := check.File.Pattern
	if grouping := cmp.Or(check.Events, p.Events); grouping == pattern.Shortest {
		settings = append(settings, "events = "+grouping)
	}
	for _, measure := range p.Measures() {
		settings = append(settings, measure.Name+" = "+measure.Text)
	}
	return append(settings, check.Measures...)
}

// describeAutomaton has a line for each state of a pattern, with the ways out of it. That is
// all of its file that bears on a match.
func describeAutomaton(p *pattern.Pattern) string {
	var lines []string
	for _, value := range p.NamedValues() {
		lines = append(lines, "let "+value.Name+" = "+value.Text)
	}
	optional := func(given bool, text string) string {
		if given {
			return text
		}
		return ""
	}
	for i, state := range p.States {
		line := state.Name + optional(state.Initial, " (start)") + optional(state.Accepting, " (end)") + optional(state.Label != "", ": "+state.Label)
		for _, t := range p.Transitions {
			if t.From == i {
				line += "  → " + p.States[t.To].Name + optional(t.Guard != "", " if "+t.Guard) + optional(t.Reset != "", ", reset "+t.Reset)
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "\n")
}

// describeSpan gives a log's first and last stamp, and the time of day at which it starts.
func describeSpan(file *logfile.File) string {
	log := file.Log
	clock := present.NewClock(log.Header, log.Span)
	text := "stamps from " + clock.Moment(log.Span.From) + " to " + clock.Moment(file.LastStamp)
	if clock.HasWall() {
		text += ", starting " + clock.Wall(log.Span.From, 0)
	}
	return text
}

func describeImport(decisions []logfile.Decision) (settings []string) {
	for _, d := range decisions {
		setting := d.Name + " = " + d.Value
		if d.Given {
			setting += " (given)"
		}
		settings = append(settings, setting)
	}
	return settings
}
