package workbench

import (
	"cmp"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/internal/campaign"
	"zonescope/internal/logpath"
)

// Only narrows the grid to the logs with a kind of result.
type Only int

// The kinds.
const (
	AllLogs Only = iota
	Failing
	Unsettled // undecided or untested
	NeverTriggered
)

// GridView is how the grid is filtered and sorted. The zero value shows all, by name.
type GridView struct {
	// Words narrow the logs by name. One that is in no log's name narrows the checks instead.
	Words string
	Only  Only
	// By is the check by whose verdicts the logs are sorted, the worst first. With
	// ByFailures they are sorted by the number of those, and otherwise by name.
	By                  *Check
	ByFailures, Reverse bool
}

// Grid is the rows and columns that a view shows.
type Grid struct {
	Logs   []*Log
	Checks []*Check
	folder string // that all logs are in
}

// Name is a log's path without the folders that all logs share.
func (g Grid) Name(log *Log) string { return strings.TrimPrefix(log.Path, g.folder) }

// Grid is what a view shows.
func (r *Results) Grid(v GridView) Grid {
	g := Grid{Logs: slices.Clone(r.w.Project.logs), Checks: slices.Clone(r.w.Project.checks)}
	g.folder = logpath.CommonFolder(g.Logs, func(log *Log) string { return log.Path })
	for word := range strings.FieldsSeq(strings.ToLower(v.Words)) {
		logLacks := func(log *Log) bool { return !strings.Contains(strings.ToLower(g.Name(log)), word) }
		checkLacks := func(check *Check) bool {
			return !strings.Contains(strings.ToLower(check.Title()+" "+check.Wording), word)
		}
		if all(r.w.Project.logs, logLacks) && !all(g.Checks, checkLacks) {
			g.Checks = slices.DeleteFunc(g.Checks, checkLacks)
		} else {
			g.Logs = slices.DeleteFunc(g.Logs, logLacks)
		}
	}
	slices.SortStableFunc(g.Logs, func(a, b *Log) int { return logpath.CompareNames(a.Path, b.Path) })
	counts := map[*Log]Counts{}
	for _, log := range g.Logs {
		counts[log] = r.Count([]*Log{log}, g.Checks)
	}
	failures := func(log *Log) int { return counts[log].Of[campaign.Fail] + counts[log].Of[campaign.Error] }
	g.Logs = slices.DeleteFunc(g.Logs, func(log *Log) bool {
		n := counts[log]
		return [...]int{AllLogs: 1, Failing: failures(log), Unsettled: n.Of[campaign.Undecided] + n.Of[campaign.Untested] + n.Doubtful, NeverTriggered: n.NeverTriggered}[v.Only] == 0
	})
	switch {
	case v.ByFailures:
		slices.SortStableFunc(g.Logs, func(a, b *Log) int { return cmp.Compare(failures(b), failures(a)) })
	case v.By != nil:
		slices.SortStableFunc(g.Logs, func(a, b *Log) int { return worseFirst(r.Cell(a, v.By), r.Cell(b, v.By), v.By.Demand == spec.Require) })
	}
	if v.Reverse {
		slices.Reverse(g.Logs)
	}
	return g
}

func all[T any](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

// worseFirst puts errors before failures before passes, and of each kind first
// what lies furthest toward failing.
func worseFirst(a, b Cell, required bool) int {
	grade := func(c Cell) int {
		if !c.Known {
			return -1
		}
		return c.Status.Severity()
	}
	strength := cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(b.Lasted, a.Lasted), cmp.Compare(b.Events, a.Events))
	if required {
		strength = -strength
	}
	if a.OfRequirement {
		strength = cmp.Compare(a.Margin, b.Margin)
	}
	return cmp.Or(cmp.Compare(grade(b), grade(a)), strength)
}

// Place is a cell of the grid.
type Place struct {
	Log   *Log
	Check *Check
}

// places lists the cells of a grid that have a status, row by row.
func (r *Results) places(g Grid, status campaign.Status) (places []Place) {
	for _, log := range g.Logs {
		for _, check := range g.Checks {
			if cell := r.Cell(log, check); cell.Known && cell.Status == status {
				places = append(places, Place{log, check})
			}
		}
	}
	return places
}

// NextFailure is the first failure after a place, or the last one before it, going
// round at the grid's end. From a place that is not in the grid, it starts at that end.
// Where nothing fails it visits what is undecided, and else the errors.
func (r *Results) NextFailure(g Grid, from Place, forward bool) (Place, bool) {
	var failures []Place
	for _, status := range []campaign.Status{campaign.Fail, campaign.Undecided, campaign.Error} {
		if len(failures) == 0 {
			failures = r.places(g, status)
		}
	}
	if len(failures) == 0 {
		return Place{}, false
	}
	order := func(p Place) int {
		return slices.Index(g.Logs, p.Log)*len(g.Checks) + slices.Index(g.Checks, p.Check)
	}
	i, on := slices.BinarySearchFunc(failures, order(from), func(p Place, target int) int { return cmp.Compare(order(p), target) })
	switch {
	case !forward:
		i += len(failures) - 1
	case on:
		i++
	}
	return failures[i%len(failures)], true
}
