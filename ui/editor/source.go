package editor

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/control"
	"zonescope/ui/editor/internal/model"
)

// sourceView is the pattern's file as text. All the typing, until the text is left, is one gesture.
type sourceView struct {
	widget.BaseWidget

	model   *model.Model
	publish func(text string, done bool)
	entry   *sourceEntry
	message *widget.Label
	text    string // of the file; the entry gets it only while visible
	typing  bool
}

type sourceEntry struct {
	widget.Entry
	left func()
}

func (e *sourceEntry) FocusLost() {
	e.Entry.FocusLost()
	e.left()
}

// newSource makes the view, which hands what is typed to publish.
func newSource(m *model.Model, publish func(text string, done bool)) *sourceView {
	s := &sourceView{model: m, publish: publish, message: note("")}
	s.ExtendBaseWidget(s)
	s.message.Importance, s.message.Hidden = widget.DangerImportance, true
	s.entry = &sourceEntry{left: s.Finish}
	s.entry.MultiLine, s.entry.TextStyle.Monospace, s.entry.OnChanged = true, true, s.typed
	s.entry.ExtendBaseWidget(s.entry)
	m.Watch(s.syncEntry)
	return s
}

// CreateRenderer implements fyne.Widget.
func (s *sourceView) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewBorder(nil, s.message, nil, nil, s.entry))
}

// Set gives the file's text, and why it cannot be read, if so.
func (s *sourceView) Set(text string, err error) {
	if !s.typing {
		s.text = text
		s.syncEntry()
	}
	if err != nil {
		control.SetText(s.message, err.Error())
	}
	if s.message.Hidden != (err == nil) {
		control.SetVisible(s.message, err != nil)
		s.Refresh()
	}
}

// Show implements fyne.Widget.
func (s *sourceView) Show() {
	s.BaseWidget.Show()
	s.syncEntry()
}

// syncEntry copies the file's text into the entry. It does nothing while the view is
// hidden or a gesture is under way, as laying out a long text is slow.
func (s *sourceView) syncEntry() {
	if s.Visible() && !s.model.Busy() && s.entry.Text != s.text {
		s.entry.SetText(s.text)
	}
}

func (s *sourceView) typed(text string) {
	if text != s.text {
		s.text, s.typing = text, true
		s.publish(text, false)
	}
}

// Abandon forgets the typing, as another file has been opened.
func (s *sourceView) Abandon() { s.typing = false }

// Finish ends the typing.
func (s *sourceView) Finish() {
	if s.typing {
		s.typing = false
		s.publish(s.text, true)
	}
}
