package desktop

import (
	"cmp"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	fynelayout "fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/spec"
	"zonescope/internal/pane/control"
)

// editAbout edits the project's table [about]. It has a line for each fact, and some to spare.
func (p *plans) editAbout() {
	plan := p.bench.Project.Plan()
	title := p.dialogs.newField("such as Pump rig, release test", plan.Title())
	form := container.New(fynelayout.NewFormLayout(), widget.NewLabel("title"), title)
	var rows [][2]*dialogField
	add := func(fact, hint spec.Fact) {
		row := [2]*dialogField{p.dialogs.newField(hint.Key, fact.Key), p.dialogs.newField(hint.Value, fact.Value)}
		rows, form.Objects = append(rows, row), append(form.Objects, control.FixedWidth(170, row[0]), row[1])
	}
	for _, fact := range plan.About {
		if fact.Key != "title" {
			add(fact, spec.Fact{})
		}
	}
	for _, hint := range []spec.Fact{{Key: "such as bench", Value: "such as HIL 3"}, {Key: "such as date", Value: "today stands for the report's day"}, {}} {
		add(spec.Fact{}, hint)
	}
	p.dialogs.show("Title and details of the report", control.FixedWidth(560, form), cancel, answer{"OK", func() {
		facts := withFact(nil, "title", title.Text)
		for _, row := range rows {
			facts = withFact(facts, row[0].Text, row[1].Text)
		}
		p.bench.Project.SetAbout(facts)
	}})
	p.dialogs.focus(title)
}

// withFact adds a fact that has a value. A key can stand only once in the file, so a second value joins the first.
func withFact(facts []spec.Fact, key, value string) []spec.Fact {
	fact := spec.Fact{Key: cmp.Or(strings.TrimSpace(key), "note"), Value: strings.TrimSpace(value)}
	switch i := slices.IndexFunc(facts, func(f spec.Fact) bool { return f.Key == fact.Key }); {
	case fact.Value == "":
	case i >= 0:
		facts[i].Value += ", " + fact.Value
	default:
		facts = append(facts, fact)
	}
	return facts
}
