package checksview

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/requirementform"
	"zonescope/internal/pane/textfield"
	"zonescope/internal/requirement"
)

// checkEditor is the fields above the grid in which a column is written: its requirement,
// and its id and text in the specification. A pattern has only the last two.
type checkEditor struct {
	*fyne.Container
	// completions lies over the top of the grid.
	completions *fyne.Container

	view  *View
	check *workbench.Check // nil for a new one

	sentence, id, wording *textfield.Entry
	stl                   *widget.Check
	reading               *requirementform.Reading
	confirm               *widget.Button
}

func newCheckEditor(v *View) *checkEditor {
	const idWidth = 130
	e, assist := &checkEditor{view: v}, textfield.NewAssist()
	field := func(placeholder string) *textfield.Entry {
		entry := textfield.NewEntry(assist)
		entry.PlaceHolder, entry.OnTyped, entry.OnLeave = placeholder, func(string) { e.read() }, e.left
		return entry
	}
	e.sentence, e.id, e.wording = field("such as: when brake == 1, within 2 s, speed < 5"), field("such as BRK-12"), field("optional: the specification's own words")
	e.sentence.Grow()
	e.sentence.Complete = e.complete
	e.stl = widget.NewCheck("Read as STL", func(bool) { e.read() })
	e.reading = requirementform.NewReading(func(text string) {
		e.sentence.Display(text)
		e.read()
		e.focus(e.sentence)
	})
	e.confirm = &widget.Button{Importance: widget.HighImportance, OnTapped: e.write}

	identity := container.NewHBox(control.FixedWidth(idWidth, e.id), widget.NewLabel("Text"))
	buttons := container.NewVBox(container.NewHBox(e.stl, widget.NewButton("Close", e.close), e.confirm))
	e.Container = container.NewPadded(container.New(layout.NewFormLayout(),
		widget.NewLabel("Requirement"), e.sentence,
		widget.NewLabel("ID"), container.New(layout.NewBorderLayout(nil, nil, identity, nil), identity, e.wording), // in the order of the tab key
		&widget.Label{}, container.NewBorder(nil, nil, nil, buttons, e.reading.Container)))
	e.Hide()
	e.completions = assist.Floating()
	return e
}

func (e *checkEditor) open(check *workbench.Check) {
	c := spec.Check{Demand: spec.Assert}
	e.check, e.confirm.Text = check, "Add the check"
	if check != nil {
		c, e.confirm.Text = check.Check, "Change it"
	}
	e.stl.Checked = c.Demand == spec.STL && !syntax.LooksLikeFormula(c.Line)
	e.sentence.Display(c.Line)
	e.id.Display(c.ID)
	e.wording.Display(c.Wording)
	first := e.sentence
	if c.Demand.IsRequirement() {
		e.sentence.Enable()
	} else {
		first = e.id
		e.sentence.Display(Statement(check))
		e.sentence.Disable()
	}
	e.read()
	e.Show()
	e.view.Refresh()
	e.focus(first)
}

func (e *checkEditor) focus(entry *textfield.Entry) {
	e.view.canvas.Focus(entry)
	entry.Begin(false)
}

func (e *checkEditor) close() {
	e.check = nil
	e.Hide()
	e.view.Refresh()
	e.view.Focus()
}

func (e *checkEditor) left(how textfield.Exit) {
	switch how {
	case textfield.Returned:
		e.write()
	case textfield.Escaped:
		e.close()
	}
}

// written is the check as the fields have it. All else stays as it was.
func (e *checkEditor) written() spec.Check {
	c := spec.Check{Demand: spec.Assert}
	if e.check != nil {
		c = e.check.Check
	}
	c.ID, c.Wording = strings.TrimSpace(e.id.Text), strings.TrimSpace(e.wording.Text)
	if c.Demand.IsRequirement() {
		c.Line, c.Demand = e.sentence.Text, spec.Assert
		if e.stl.Checked || syntax.LooksLikeFormula(c.Line) {
			c.Demand = spec.STL
		}
		if plan := e.view.project.Plan().Path; plan != "" && c.Folder == "" {
			c.Folder = filepath.Dir(plan)
		}
	}
	return c
}

func (e *checkEditor) complete(text string, offset int) pattern.Completions {
	header := cmp.Or(e.view.actions.Header(), &signal.Header{})
	return requirement.Complete(requirement.Source{Text: text, STL: e.written().Demand == spec.STL}, &pattern.Pattern{}, *header, offset)
}

// read shows the read-back or the problem of what is written, and reports whether it can be kept.
func (e *checkEditor) read() bool {
	c := e.written()
	words, problem := e.judge(c)
	e.sentence.Mark(problem)
	taken := c.ID != "" && slices.ContainsFunc(e.view.project.Checks(), func(other *workbench.Check) bool { return other != e.check && other.ID == c.ID })
	blank := c.Demand.IsRequirement() && strings.TrimSpace(c.Line) == ""
	switch {
	case taken:
		e.reading.Read("", "", &pattern.Problem{Message: "another check has the id " + c.ID})
	case !c.Demand.IsRequirement():
		e.reading.Hint("To change the pattern itself, right-click its column and open it.")
	case blank:
		e.reading.Hint("Type what must be true. Enter adds it to the checks, and Esc closes these fields.")
	default:
		e.reading.Read(c.Line, words, problem)
	}
	sound := !taken && !blank && (problem == nil || problem.Warning)
	control.SetEnabled(e.confirm, sound)
	return sound
}

// judge gives the plain words of a requirement, and its problem. What only the open log
// objects to is a warning, since the plan's logs may have other channels.
func (e *checkEditor) judge(c spec.Check) (words string, problem *pattern.Problem) {
	if !c.Demand.IsRequirement() || strings.TrimSpace(c.Line) == "" {
		return "", nil
	}
	problemOf := func(err error) *pattern.Problem {
		problems, placed := errors.AsType[pattern.Problems](err)
		if !placed {
			problems = pattern.Problems{{Message: err.Error()}}
		}
		return requirementform.Gravest(c.Line, problems)
	}
	resolved, err := c.Resolve()
	if err != nil {
		return "", problemOf(err)
	}
	compiled := resolved.Requirement
	if header := e.view.actions.Header(); header != nil {
		compiled, err = resolved.CompileRequirement(*header)
	}
	if err != nil {
		problem = problemOf(err)
		problem.Warning, problem.Message = true, "In the open log: "+problem.Message
		return resolved.Reading(), problem
	}
	return compiled.Reading(), requirementform.Gravest(c.Line, compiled.Warnings)
}

// write keeps what is written. After a new column the fields stay, empty, for the next one.
func (e *checkEditor) write() {
	if !e.read() {
		return
	}
	c := e.written()
	check, err := e.view.actions.Write(e.check, c)
	switch {
	case err != nil:
		e.reading.Read("", "", &pattern.Problem{Message: err.Error()})
	case e.check != nil:
		e.close()
	default:
		e.view.Update()
		e.view.table.scrollTo(widget.TableCellID{Col: fixedColumns + slices.Index(e.view.grid.Checks, check)})
		e.open(nil)
	}
}
