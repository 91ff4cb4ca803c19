package editor

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/textfield"
	"zonescope/internal/wording"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// newInspector makes the form for whatever is selected, or with nothing for the pattern itself.
func newInspector(m *model.Model) fyne.CanvasObject {
	assist := textfield.NewAssist()
	state, transition, whole := newStateForm(m, assist), newTransitionForm(m, assist), newPatternForm(m, assist)
	several := note("")
	view := page(assist, state.Container, transition.Container, whole.Container, several)
	m.Watch(func() {
		selection := m.Selection()
		state.show(selection.Count() == 1, selection.States)
		transition.show(selection.Transitions)
		whole.show(selection.Count() == 0)
		control.SetVisible(several, selection.Count() > 1)
		control.SetText(several, fmt.Sprintf("Selected: %s and %s. Drag, copy or delete them together, or select one to edit it.",
			wording.Count(len(selection.States), "state"), wording.Count(len(selection.Transitions), "transition")))
		if len(m.Pattern().States) > 0 {
			showIdle(assist, m, m.ProblemOf(selection))
		} else {
			showIdle(assist, m, nil) // an empty pattern shows no problems
		}
	})
	return view
}

// fields is the fields of one form, which are shown and hidden together.
type fields struct {
	*fyne.Container
	model  *model.Model
	assist *textfield.Assist
	all    []*field
}

func (f *fields) add(placeholder string) *field {
	added := newField(f.model, f.assist)
	added.PlaceHolder = placeholder
	f.all = append(f.all, added)
	return added
}

// bind shows the form with a property for each field, or without any hides it.
func (f *fields) bind(properties ...*property) {
	control.SetVisible(f.Container, len(properties) > 0)
	for i, each := range f.all {
		if len(properties) > 0 {
			each.Bind(properties[i])
		} else {
			each.Bind(nil)
		}
	}
}

type stateForm struct {
	fields
	start, accepting *widget.Check
}

func newStateForm(m *model.Model, assist *textfield.Assist) *stateForm {
	f := &stateForm{fields: fields{model: m, assist: assist}}
	name, condition := f.add(placeholderFor(pattern.StateItself)), f.add(placeholderFor(pattern.StateLabel))
	least, most := f.add("0"), f.add("no limit")
	check := func(label string, mark edit.Mark) *widget.Check {
		return widget.NewCheck(label, func(bool) {
			m.Apply(func(p *pattern.Pattern) *pattern.Pattern { return mark.Toggle(p, m.Selection().States...) })
		})
	}
	f.start, f.accepting = check("Start", edit.Start), check("Accepting", edit.Accepting)
	stay := container.NewHBox(widget.NewLabel("Stay here between"), control.FixedWidth(84, least.Entry), widget.NewLabel("and"), control.FixedWidth(84, most.Entry))
	f.Container = container.NewVBox(form(
		widget.NewLabel("State"), container.NewBorder(nil, nil, nil, container.NewHBox(f.start, f.accepting), name.Entry),
		widget.NewLabel("Condition"), condition.Entry,
	), stay)
	return f
}

func (f *stateForm) show(alone bool, states []int) {
	if !alone || len(states) == 0 {
		f.bind()
		return
	}
	i, p := states[0], f.model.Pattern()
	f.bind(textProperty(pattern.StateItself, i), textProperty(pattern.StateLabel, i),
		stayLimit(i, func(s *edit.Stay) *string { return &s.Least }), stayLimit(i, func(s *edit.Stay) *string { return &s.Most }))
	setChecked(f.start, p.States[i].Initial)
	setChecked(f.accepting, p.States[i].Accepting)
}

func setChecked(check *widget.Check, on bool) {
	if check.Checked != on {
		check.Checked = on
		check.Refresh()
	}
}

// stayLimit is the property for one end of a state's stay.
func stayLimit(state int, end func(*edit.Stay) *string) *property {
	return &property{
		Read: func(p *pattern.Pattern) string { return *end(new(edit.StayOf(p, state))) },
		Write: func(p *pattern.Pattern, text string) (*pattern.Pattern, error) {
			stay := edit.StayOf(p, state)
			*end(&stay) = text
			return edit.SetStay(p, state, stay)
		},
	}
}

type transitionForm struct {
	fields
	ends *widget.Label
}

func newTransitionForm(m *model.Model, assist *textfield.Assist) *transitionForm {
	f := &transitionForm{fields{model: m, assist: assist}, &widget.Label{Truncation: fyne.TextTruncateEllipsis}}
	guard, reset := f.add(placeholderFor(pattern.Guard)), f.add(placeholderFor(pattern.Reset))
	f.Container = form(widget.NewLabel("Transition"), f.ends, widget.NewLabel("Guard"), guard.Entry, widget.NewLabel("Reset"), reset.Entry)
	return f
}

// show edits several transitions as one, since they often share a guard.
func (f *transitionForm) show(transitions []int) {
	switch len(transitions) {
	case 0:
		f.bind()
		return
	case 1:
		control.SetText(f.ends, ends(f.model.Pattern(), transitions[0]))
	default:
		control.SetText(f.ends, fmt.Sprintf("all %d that are selected", len(transitions)))
	}
	f.bind(textProperty(pattern.Guard, transitions...), textProperty(pattern.Reset, transitions...))
}

// ends names a transition.
func ends(p *pattern.Pattern, transition int) string {
	t := p.Transitions[transition]
	return p.States[t.From].Name + " to " + p.States[t.To].Name
}

type patternForm struct {
	fields
	shortest *widget.Check
}

func newPatternForm(m *model.Model, assist *textfield.Assist) *patternForm {
	f := &patternForm{fields: fields{model: m, assist: assist}}
	name, description := f.add("name"), f.add("what it finds")
	description.MultiLine, description.Wrapping = true, fyne.TextWrapWord
	f.shortest = widget.NewCheck("Only the shortest matches make an event", func(on bool) {
		m.Apply(func(p *pattern.Pattern) *pattern.Pattern {
			next := p.Clone()
			next.Events = ""
			if on {
				next.Events = pattern.Shortest
			}
			return next
		})
	})
	f.Container = container.NewVBox(
		form(widget.NewLabel("Pattern"), name.Entry, widget.NewLabel("Description"), description.Entry, widget.NewLabel("Events"), f.shortest),
		note("Select a state or a transition on the canvas to edit it here."),
	)
	return f
}

func (f *patternForm) show(visible bool) {
	if !visible {
		f.bind()
		return
	}
	f.bind(&property{
		Read: func(p *pattern.Pattern) string { return p.Name },
		Write: func(p *pattern.Pattern, text string) (*pattern.Pattern, error) {
			next := p.Clone()
			next.Name = strings.TrimSpace(text)
			return next, nil
		},
	}, textProperty(pattern.Whole, 0))
	setChecked(f.shortest, f.model.Pattern().Events == pattern.Shortest)
}
