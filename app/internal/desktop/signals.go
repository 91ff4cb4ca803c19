package desktop

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
)

// signals shows the holes of the open log's channels, and lets the user choose their units.
type signals struct{ *window }

func (s *signals) wire() {
	s.reference.wire()
	s.channels.OnUnit = s.askUnit
	s.plot.OnOtherUnit = s.askLaneUnit
	s.plot.OnRead = func() {
		s.lanes.update() // now that the size of a trace is known, it may need a lane of its own
		s.showHoles()
		s.reference.showTubes()
	}
}

func (s *signals) refresh(c workbench.Change) {
	if c.Has(workbench.LogReplaced|workbench.LogReread) && s.hasLog() {
		s.files.show()
	}
	if c.Has(workbench.LogAdjusted) && s.hasLog() { // a file that was taken out takes its lanes with it
		s.lanes.update()
	}
	if c.Has(workbench.LogReplaced|workbench.LogReread|workbench.LogGrew|workbench.ReferenceChanged|workbench.PatternReplaced) && s.hasLog() {
		s.reference.show(c)
	}
	if c.Has(workbench.HolesChanged | workbench.BasisChanged | workbench.LogReplaced | workbench.LogReread) {
		s.showHoles()
	}
}

// showHoles hatches the holes of the plotted channels, and starts a search where they are not yet known.
func (s *signals) showHoles() {
	if !s.hasLog() {
		return
	}
	var checked []int
	if b := s.bench.Matcher.Basis(); b != nil {
		checked = b.Channels()
	}
	wanted, holes := slices.Clone(checked), map[string][]signal.Span{}
	for _, name := range slices.Concat(s.plot.Lanes()...) {
		read := s.bench.Channels.ReadBy(name)
		wanted, holes[name] = append(wanted, read...), s.bench.Holes.In(read...)
	}
	s.plot.SetHoles(holes)
	s.resultMap.SetHoles(s.bench.Holes.In(checked...))
	s.bench.Holes.Want(wanted)
}

func (s *signals) askUnit(channel signal.Channel) {
	const title = "The unit was not set"
	if !s.bench.Reader.CanReread() {
		s.dialogs.ask(title, "A pipe cannot be read again. Write the units into its header, as in speed [km/h].", answer{"OK", nothing})
		return
	}
	field := s.dialogs.newField("such as km/h, mV or °C; leave it empty for the unit in the file", channel.Unit)
	about := widget.NewLabel("This says what the numbers in the log mean, and does not change them.\nTo see them in another unit, right-click the numbers beside their lane.")
	s.dialogs.show("The unit of "+channel.Name, container.NewVBox(field, about), cancel, answer{"Set", func() {
		if unit := strings.TrimSpace(field.Text); strings.ContainsAny(unit, "=,") {
			s.dialogs.showError(title, fmt.Errorf("%q is no unit: leave out the = and the comma", unit))
		} else {
			s.bench.Reader.Adjust(s.bench.Reader.Log().WithUnit(channel.Name, unit), func(err error) { s.dialogs.showError(title, err) })
		}
	}})
	s.dialogs.focus(field)
}

func (s *signals) askLaneUnit(trace signal.Channel) {
	s.dialogs.askText("Show "+trace.Name+" in…", "a unit that "+trace.Unit+" converts to", "", "Show", func(text string) {
		if !s.plot.ShowIn(trace.Name, strings.TrimSpace(text)) {
			s.dialogs.showError("The lane stays as it is",
				fmt.Errorf("%q does not convert to %q. If the log states the wrong unit, correct that in the list of channels", trace.Unit, text))
		}
	})
}
