package textfield

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/panetest"
)

func growing(t *testing.T, width float32) *Entry {
	var e *Entry
	window := panetest.Window(t, func() fyne.CanvasObject {
		e = NewEntry(NewAssist())
		e.Grow()
		return container.NewVBox(e)
	}, width, 300)
	window.Canvas().Focus(e)
	return e
}

func TestATextThatWrapsIsTypedInOrderAndShownWhole(t *testing.T) {
	const text = "when `Öl °C` > 120 for 2 s, within 0.5 s, a_very_long_name_of_a_channel_in_one_word == 1"
	for width := float32(180); width < 300; width += 17 {
		e := growing(t, width)
		low := e.MinSize().Height
		for _, r := range text {
			e.TypedRune(r)
		}
		if e.Text != text {
			t.Errorf("at a width of %g it is %q", width, e.Text)
		}
		if e.MinSize().Height < 2*low {
			t.Errorf("at a width of %g it is %g high, and was %g when empty", width, e.MinSize().Height, low)
		}
		e.Display("short")
		if e.MinSize().Height != low {
			t.Errorf("at a width of %g it stays %g high", width, e.MinSize().Height)
		}
	}
}

func TestAWordInALaterRowIsCompletedAndUnderlined(t *testing.T) {
	e := growing(t, 200)
	e.Complete = func(text string, offset int) pattern.Completions {
		return pattern.Completions{Start: strings.LastIndex(text[:offset], " ") + 1, End: offset, Items: []pattern.Completion{{Text: "speed"}}}
	}
	const head = "when the first row is full of words, then sp"
	test.Type(e, head)
	e.TypedKey(&fyne.KeyEvent{Name: fyne.KeyTab})
	test.Type(e, " > 1")
	if want := head + "eed > 1"; e.Text != want {
		t.Fatalf("it is %q, not %q", e.Text, want)
	}
	e.TypedKey(&fyne.KeyEvent{Name: fyne.KeyEscape})
	e.Resize(fyne.NewSize(e.Size().Width, e.MinSize().Height)) // as the window does
	e.Mark(&pattern.Problem{Place: pattern.Place{Offset: strings.Index(e.Text, "speed"), Length: len("speed")}})
	if marks := test.WidgetRenderer(e).(*underline).marks; len(marks) != 2 || marks[0].Position().Y < 20 {
		t.Errorf("the word is not marked in its own row: %v", marks)
	}
}
