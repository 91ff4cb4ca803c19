package editor

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
	"github.com/google/go-cmp/cmp"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/style"
	"zonescope/internal/requirement"
)

// user works an editor whose edits are checked and handed back, as in the window.
type user struct {
	*Editor
	t       testing.TB
	window  fyne.Window
	pattern *pattern.Pattern
	steps   int // gestures that are done
	// required is the open requirement, if its text is not empty.
	required requirement.Source
}

func newUser(t testing.TB, p *pattern.Pattern) *user {
	test.NewTempApp(t).Settings().SetTheme(style.Light())
	u := &user{Editor: New(), t: t, pattern: p}
	header := &signal.Header{Channels: []signal.Channel{{Name: "v"}, {Name: "v_ref", Unit: "km/h"}, {Name: "Engine Speed"}}}
	check := func() {
		problems, words := pattern.Check(u.pattern, pattern.CheckOptions{Header: header}), ""
		if u.required.Text != "" {
			r, err := requirement.Compile(u.required, header, requirement.Options{Pattern: func(string) (*pattern.Pattern, error) { return u.pattern, nil }})
			problems, _ = errors.AsType[pattern.Problems](err)
			words = r.Reading()
		}
		u.SetRequirement(u.required.Text, u.required.STL, words, false)
		u.SetProblems(problems)
	}
	u.OnEdit = func(next *pattern.Pattern, done bool) {
		u.pattern = next
		u.SetPattern(next)
		check()
		if done {
			u.steps++
		}
	}
	settled, settledRequirement := p, requirement.Source{}
	u.Requirement.OnAssert = func(text string, stl, done bool) {
		u.required = requirement.Source{Text: text, STL: stl}
		if text == "" {
			u.required = settledRequirement
		}
		check()
		if done && text != "" {
			settledRequirement = u.required
			u.steps++
		}
	}
	u.Requirement.OnFind = func() {
		u.required, settledRequirement = requirement.Source{}, requirement.Source{}
		check()
	}
	u.OnSearch = func(next *pattern.Pattern, done bool) {
		u.pattern, u.required = next, requirement.Source{}
		if next == nil {
			u.pattern, u.required = settled, settledRequirement
		}
		u.Open(u.pattern)
		check()
		if done && next != nil {
			settled, settledRequirement = next, requirement.Source{}
			u.steps++
		}
	}
	u.window = test.NewTempWindow(t, container.NewGridWithColumns(3, u.Canvas(), u.Inspector(), u.Parameters(), u.Problems(), u.Source(), u.Values()))
	u.window.Resize(fyne.NewSize(1300, 660))
	u.SetHeader(header)
	u.Open(p)
	check()
	return u
}

func (u *user) click(landmark string) {
	at, known := u.board.Landmarks()[landmark]
	if !known {
		u.t.Fatalf("there is no %s", landmark)
	}
	event := &desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: at}, Button: desktop.MouseButtonPrimary}
	u.board.MouseDown(event)
	u.board.MouseUp(event)
}

func (u *user) doubleClick(landmark string) {
	u.click(landmark)
	u.click(landmark)
}

func (u *user) press(keys ...fyne.KeyName) {
	for _, key := range keys {
		focused := u.window.Canvas().Focused()
		if tabbable, ok := focused.(fyne.Tabbable); key == fyne.KeyTab && (!ok || !tabbable.AcceptsTab()) {
			u.window.Canvas().FocusNext()
		} else {
			focused.TypedKey(&fyne.KeyEvent{Name: key})
		}
	}
}

func (u *user) write(text string) {
	for _, r := range text {
		if key, ok := map[rune]fyne.KeyName{'\t': fyne.KeyTab, '\n': fyne.KeyReturn}[r]; ok {
			u.press(key)
		} else {
			u.window.Canvas().Focused().TypedRune(r)
		}
	}
}

func (u *user) choose(labels ...string) {
	items := append(u.EditMenu(), u.PatternMenu()...)
	for _, label := range labels {
		items[slices.IndexFunc(items, func(item *fyne.MenuItem) bool { return item.Label == label })].Action()
	}
}

// tap presses the button in a view that has a label.
func (u *user) tap(view fyne.CanvasObject, label string) {
	u.t.Helper()
	buttons := find[*widget.Button](view)
	i := slices.IndexFunc(buttons, func(b *widget.Button) bool { return b.Text == label })
	if i < 0 {
		u.t.Fatalf("there is no button %q", label)
	}
	test.Tap(buttons[i])
}

func (u *user) sees(texts ...string) {
	u.t.Helper()
	var words []string
	for _, root := range append(u.window.Canvas().Overlays().List(), u.window.Content()) {
		for _, text := range find[*canvas.Text](root) {
			words = append(words, strings.Fields(text.Text)...)
		}
	}
	for _, text := range texts {
		if all := strings.Join(words, " "); !strings.Contains(all, text) {
			u.t.Errorf("%q is not in: %s", text, all)
		}
	}
}

// find lists the visible objects of a type.
func find[T any](root fyne.CanvasObject) (found []T) {
	if !root.Visible() {
		return nil
	}
	if match, ok := root.(T); ok {
		return []T{match}
	}
	var children []fyne.CanvasObject
	switch parent := root.(type) {
	case *fyne.Container:
		children = parent.Objects
	case fyne.Widget:
		children = test.WidgetRenderer(parent).Objects()
	}
	for _, child := range children {
		found = append(found, find[T](child)...)
	}
	return found
}

func expect[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}
