package desktop

import (
	"fmt"
	"maps"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/control"
)

// layout is the dividers and tabs that hold the panes.
type layout struct {
	splits    map[string]*container.Split
	pattern   *container.AppTabs
	details   *container.AppTabs
	problems  *container.TabItem
	showsForm bool
	// usual is where the dividers were before the pattern was enlarged, or nil.
	usual map[string]float64
	// aboveDetails is where the divider below the pattern belongs, while the list of channels has moved it up.
	aboveDetails *float64
	// The divider below the plot has a place for patterns and one for requirements. plotDivider
	// names the one in use, and is empty while the plot has all the room.
	plotOffsets map[string]float64
	plotDivider string
}

// The names of the dividers, as the preferences have them.
const (
	besidePattern = "beside-pattern"
	belowPattern  = "below-pattern"
	belowPlot     = "below-plot"
	belowCases    = "below-cases"
	belowMap      = "below-map"
	besideEvents  = "beside-events"
)

var defaultDividers = map[string]float64{besidePattern: 0.33, belowPattern: 0.63, belowPlot: 0.54, belowCases: 0.65, belowMap: 0.72, besideEvents: 0.54}

func (pn *panes) build() fyne.CanvasObject {
	l := &pn.layout
	l.problems = container.NewTabItem("Problems", pn.editor.Problems())
	l.pattern = container.NewAppTabs(
		container.NewTabItem("Drawing", pn.editor.Canvas()),
		container.NewTabItem("Source", pn.editor.Source()))
	l.details = container.NewAppTabs(
		container.NewTabItem("Selected", pn.editor.Inspector()),
		container.NewTabItem("Parameters", pn.editor.Parameters()),
		container.NewTabItem("Values", pn.editor.Values()),
		container.NewTabItem("Channels", pn.channels),
		l.problems)
	l.details.OnSelected = func(*container.TabItem) {
		l.makeRoomForList(pn.listNeedsRoom())
		pn.showCounts()
		pn.tabChanged()
	}

	s := map[string]*container.Split{}
	s[belowPattern] = container.NewVSplit(l.pattern, l.details)
	s[belowPlot] = container.NewVSplit(pn.files.build(), pn.compare)
	s[besideEvents] = container.NewHSplit(pn.events, pn.why)
	s[belowMap] = container.NewVSplit(s[belowPlot], s[besideEvents])
	s[besidePattern] = container.NewHSplit(s[belowPattern], s[belowMap])
	l.splits, l.plotOffsets = s, map[string]float64{}
	l.pattern.OnSelected = func(tab *container.TabItem) { // the reference needs no map and no events, but tall lanes
		control.SetVisible(pn.compare, tab != pn.reference.tab)
		control.SetVisible(s[besideEvents], tab != pn.reference.tab)
		s[belowMap].Refresh()
		pn.tabChanged()
		l.makeRoomForList(pn.listNeedsRoom())
		pn.reference.showTubes()
	}
	l.setDividers(defaultDividers)
	l.setDividers(pn.preferences.Dividers)
	return s[besidePattern]
}

func (l *layout) setDividers(offsets map[string]float64) {
	for name, offset := range offsets {
		switch split, known := l.splits[name]; {
		case offset < 0 || offset > 1:
		case name == belowPlot || name == belowCases:
			l.plotOffsets[name] = offset
		case known:
			split.SetOffset(offset)
		}
	}
	if _, moved := offsets[l.plotDivider]; moved || l.plotDivider == "" {
		l.placePlotDivider()
	}
}

func (l *layout) usePlotDivider(name string) {
	if name != l.plotDivider {
		l.notePlotDivider()
		l.plotDivider = name
		l.placePlotDivider()
	}
}

// listNeedsRoom reports whether the channels are in front, below something that can do with less height.
func (pn *panes) listNeedsRoom() bool {
	l := &pn.layout
	return l.details.Selected().Content == pn.channels && !l.showsForm && l.pattern.Selected() != pn.reference.tab
}

// makeRoomForList gives the list of channels most of the height while it is in front.
func (l *layout) makeRoomForList(inFront bool) {
	const lowest = 0.42 // leaves enough of the drawing to drop a channel on a state
	switch split := l.splits[belowPattern]; {
	case inFront && l.aboveDetails == nil && l.usual == nil && split.Offset > lowest:
		l.aboveDetails = new(split.Offset)
		split.SetOffset(lowest)
	case !inFront && l.aboveDetails != nil:
		split.SetOffset(*l.aboveDetails)
		l.aboveDetails = nil
	}
}

func (l *layout) notePlotDivider() {
	if l.plotDivider != "" {
		l.plotOffsets[l.plotDivider] = l.splits[belowPlot].Offset
	}
}

func (l *layout) placePlotDivider() {
	offset, known := l.plotOffsets[l.plotDivider]
	if !known {
		offset = 1
	}
	l.splits[belowPlot].SetOffset(offset)
}

// dividers is where the user has put them.
func (l *layout) dividers() map[string]float64 {
	if l.usual != nil {
		return l.usual
	}
	offsets := map[string]float64{}
	for name, split := range l.splits {
		offsets[name] = split.Offset
	}
	if l.aboveDetails != nil {
		offsets[belowPattern] = *l.aboveDetails
	}
	l.notePlotDivider()
	maps.Copy(offsets, l.plotOffsets)
	return offsets
}

// toggleEnlarged gives the drawing most of the window, or takes that back.
func (l *layout) toggleEnlarged() {
	if usual := l.usual; usual != nil {
		l.usual = nil
		l.setDividers(usual)
		return
	}
	l.usual = l.dividers()
	l.setDividers(map[string]float64{besidePattern: 0.7, belowPattern: 0.75})
}

func (l *layout) reset() {
	l.usual = nil
	l.setDividers(defaultDividers)
}

// bringToFront selects the tab that holds a view.
func (l *layout) bringToFront(view fyne.CanvasObject) {
	for _, tabs := range l.tabs() {
		for _, tab := range tabs.Items {
			if tab.Content == view {
				tabs.Select(tab)
			}
		}
	}
}

// showForm adapts the tabs to the form for a requirement, or to the drawing. Those about the
// drawing alone are closed meanwhile, and the channels come to the front, to be dragged.
func (l *layout) showForm(shown bool, channels fyne.CanvasObject) {
	drawing, source, selected := l.pattern.Items[0], l.pattern.Items[1], l.details.Items[0]
	l.showsForm = shown
	if shown {
		l.makeRoomForList(false) // the form needs all its height
		drawing.Text = "Requirement"
		l.pattern.Select(drawing)
		l.bringToFront(channels)
		l.pattern.DisableItem(source)
		l.details.DisableItem(selected)
	} else {
		drawing.Text = "Drawing"
		l.pattern.EnableItem(source)
		l.details.EnableItem(selected)
		l.details.Select(selected)
	}
	l.pattern.Refresh()
}

// countProblems shows on the tab what lies behind it.
func (l *layout) countProblems(problems pattern.Problems) {
	text, grave := "Problems", len(problems.Errors()) > 0
	if len(problems) > 0 {
		text = fmt.Sprintf("Problems (%d)", len(problems))
	}
	if text == l.problems.Text && grave == (l.problems.Icon != nil) {
		return
	}
	l.problems.Text, l.problems.Icon = text, nil
	if grave {
		l.problems.Icon = theme.NewErrorThemedResource(theme.ErrorIcon())
	}
	l.details.Refresh()
}
