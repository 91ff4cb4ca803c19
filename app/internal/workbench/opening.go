package workbench

import (
	"cmp"
	"io"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/assets"
	"zonescope/engine/signal"
)

// Opening says what to open. What it leaves empty stays as it is.
type Opening struct {
	// Project replaces the open one. Checks and Logs then join whichever is open.
	Project *spec.Plan
	Checks  []spec.Check
	Logs    []string
	// Warnings are about what was passed over in a table of checks.
	Warnings []string

	// Log and Check go to the panes.
	Log   spec.Log
	Check *spec.Check
	// View is how the log was last looked at. [Workbench.Open] looks it up.
	View spec.View
	// Follow reads the log as it grows. The opening waits for its first rows.
	Follow bool
	// AsText opens a pattern even though its text is no digraph.
	AsText bool
	// Profile names the remembered one that [Workbench.Open] has taken the import settings from.
	Profile string

	pipe        io.Reader    // gives the log, in place of a file
	guessImport bool         // the last log's import settings may suit this one
	fitTemplate bool         // the check is a template whose settings are to be proposed
	inProject   bool         // the check is the one that the project had open
	inPlan      *Check       // the check is this one of the plan
	event       *signal.Span // to select once the events have been found
	recovered   *Unsaved     // the copy that the project was read from, after a crash
}

func openingOf(project *spec.Plan) Opening {
	o := Opening{Project: project, Check: &spec.Check{}}
	if project.Window != nil {
		o.Log, o.Check, o.inProject = project.Window.Log, new(project.OpenCheck()), true
	}
	if project.Covers(o.Log.Path) {
		o.Log = project.SourceOf(o.Log.Path)
	}
	return o
}

// demoRequirement is one that the demo log fails in three of its six cases.
const demoRequirement = "when target > 60, speed <= 88 for 25 s"

// Demo opens the built-in log at the worst case of the built-in requirement. Behind that lies the built-in pattern.
func Demo() Opening {
	check := spec.NewCheck(spec.Assert, demoRequirement)
	check.Digraph = string(assets.DemoPattern)
	return Opening{Log: spec.Log{Demo: true}, Check: &check, event: &signal.Span{}}
}

// Blank opens an empty pattern.
func Blank() Opening { return Opening{Check: &spec.Check{}} }

// NewProject opens an empty project. The panes keep their log.
func NewProject() Opening { return openingOf(&spec.Plan{Window: &spec.Window{}}) }

// ShowsChecks reports whether the opening is best seen in the grid of checks.
func (o Opening) ShowsChecks() bool {
	return !o.Follow && (o.joins() || o.Project != nil && (o.Project.Window == nil || o.Project.Window.Checks))
}

func (o Opening) joins() bool {
	return len(o.Checks)+len(o.Logs) > 0
}

// AsSet is the opening with its import settings taken as final, even if there are none.
func (o Opening) AsSet() Opening {
	o.guessImport = false
	return o
}

// Piped is the opening with its log read from a pipe, as that delivers it. That is another
// recording than any earlier pipe, so what a project says about times in one of those goes.
func (o Opening) Piped(pipe io.Reader) Opening {
	if o.Project != nil {
		project := *o.Project
		project.Remarks = slices.DeleteFunc(slices.Clone(project.Remarks), func(r spec.Remark) bool { return r.Log == spec.StandardInput })
		o.Project = &project
	}
	o = o.withLog("")
	o.pipe, o.Follow = pipe, true
	return o
}

// Moved is the opening with its log found in another place, or with an empty path left out.
// The project's remarks and waivers go with the log.
func (o Opening) Moved(path string) Opening {
	if o.Project != nil && path != "" {
		o.Project = o.Project.WithLogMoved(spec.LogKey(o.Log), path)
	}
	o.Log.Path = path
	return o
}

// HasLog reports whether the opening brings a log to the panes.
func (o Opening) HasLog() bool { return o.Log.Path != "" || o.Log.Demo || o.pipe != nil }

// withLog replaces the log, and keeps its import settings. A project that was saved on a
// pipe names no log, and is taken to be about the file given.
func (o Opening) withLog(path string) Opening {
	if !o.HasLog() {
		o = o.Moved(path)
	}
	if path != o.Log.Path {
		o.Log = spec.Log{Path: path, Import: o.Log.Import}
	}
	o.Log.Demo, o.guessImport = false, o.Project == nil
	return o
}

// viewOf is how the log of an opening was last looked at. The open log, read with other
// settings, may have other times, and so may one that is being written.
func (p *Project) viewOf(o Opening) (view spec.View) {
	key, open := spec.LogKey(o.Log), p.w.Reader.Log()
	switch {
	case !o.HasLog() || o.Follow:
	case o.Project != nil:
		views := cmp.Or(o.Project.Window, &spec.Window{}).Views
		if i := slices.IndexFunc(views, func(v spec.View) bool { return v.Log == key }); i >= 0 {
			view = views[i]
		}
	case open == nil || spec.LogKey(open.Source) != key:
		view = p.views[key]
	}
	return view
}
