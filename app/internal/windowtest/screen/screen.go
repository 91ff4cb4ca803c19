// Package screen describes what a window shows, as the probe inside the program
// reports it to the tests outside.
package screen

import (
	"image"
	"strings"
)

// Screen is everything visible in the window, from back to front. Positions
// are pixels from the window's top left corner.
type Screen struct {
	Title string
	// Frames counts how often the window has been painted since the first look.
	Frames int
	// Texts has each visible piece of text. A wrapped paragraph is one a line.
	Texts []Item
	// Widgets are named by their Go type, such as "editor.Editor".
	Widgets []Item
	// Landmarks are the named points of panes that draw themselves.
	Landmarks map[string]image.Point
}

// Item is a named rectangle.
type Item struct {
	Name string
	Area image.Rectangle
}

// At is the point at fractions of the item's width and height from its top left.
func (i Item) At(x, y float64) image.Point {
	return i.Area.Min.Add(image.Pt(int(x*float64(i.Area.Dx())), int(y*float64(i.Area.Dy()))))
}

// Centre is the middle of the item.
func (i Item) Centre() image.Point { return i.At(0.5, 0.5) }

// Text joins all texts with single spaces, so that a sentence can be found
// however it was wrapped.
func (s Screen) Text() string {
	var words []string
	for _, text := range s.Texts {
		words = append(words, strings.Fields(text.Name)...)
	}
	return strings.Join(words, " ")
}

// Shows reports whether text is part of [Screen.Text].
func (s Screen) Shows(text string) bool { return strings.Contains(s.Text(), text) }

// Within keeps the texts and widgets whose centres lie in area.
func (s Screen) Within(area image.Rectangle) Screen {
	s.Texts, s.Widgets = within(s.Texts, area), within(s.Widgets, area)
	return s
}

func within(items []Item, area image.Rectangle) (kept []Item) {
	for _, item := range items {
		if item.Centre().In(area) {
			kept = append(kept, item)
		}
	}
	return kept
}

// Frontmost is the last of items with that name.
func Frontmost(items []Item, name string) (Item, bool) {
	for i := len(items) - 1; i >= 0; i-- {
		if items[i].Name == name {
			return items[i], true
		}
	}
	return Item{}, false
}
