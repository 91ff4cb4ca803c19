// Package probe lets the window tests see. For each line that it is sent it
// answers with a [screen.Screen] as a line of JSON. It only looks: all input comes
// from the real pointer and keyboard.
//
// The program includes it only under the build tag windowtest.
package probe

import (
	"bufio"
	"encoding/json"
	"fmt"
	"image"
	"io"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"

	"zonescope/app/internal/windowtest/screen"
)

// landmarked is a pane that draws itself and names points within it.
type landmarked interface {
	Landmarks() map[string]fyne.Position
}

// Serve answers questions until they end. The first must wait for the window.
func Serve(questions io.Reader, answers io.Writer) {
	encoder := json.NewEncoder(answers)
	var counter frameCounter
	for lines := bufio.NewScanner(questions); lines.Scan(); {
		awaitFrames()
		var seen screen.Screen
		fyne.DoAndWait(func() {
			window := fyne.CurrentApp().Driver().AllWindows()[0]
			seen = look(window)
			seen.Frames = counter.read(window)
		})
		if encoder.Encode(seen) != nil {
			return
		}
	}
}

// awaitFrames returns once the input sent so far has been handled and drawn.
// Fyne polls for events, ticks animations and draws, in that order, once a frame.
func awaitFrames() {
	const frames = 3
	ticks := make(chan struct{}, frames)
	animation := fyne.NewAnimation(time.Hour, func(float32) {
		select {
		case ticks <- struct{}{}:
		default:
		}
	})
	fyne.DoAndWait(animation.Start)
	for range frames {
		<-ticks
	}
	fyne.DoAndWait(animation.Stop)
}

func look(window fyne.Window) screen.Screen {
	c := window.Canvas()
	w := walker{scale: c.Scale(), seen: screen.Screen{Title: window.Title(), Landmarks: map[string]image.Point{}}}
	// Only the driver's own list of trees includes the menu bar.
	for _, tree := range c.(interface{ ObjectTrees() []fyne.CanvasObject }).ObjectTrees() {
		w.walk(tree, fyne.Position{}, w.area(fyne.Position{}, c.Size()))
	}
	return w.seen
}

type walker struct {
	scale float32
	seen  screen.Screen
}

func (w *walker) walk(object fyne.CanvasObject, origin fyne.Position, clip image.Rectangle) {
	if object == nil || !object.Visible() {
		return
	}
	at := origin.Add(object.Position())
	area := w.area(at, object.Size()).Intersect(clip)
	var children []fyne.CanvasObject
	switch o := object.(type) {
	case *canvas.Text:
		area = w.area(at, o.Size().Max(o.MinSize())).Intersect(clip)
		if o.Text != "" && !area.Empty() {
			w.seen.Texts = append(w.seen.Texts, screen.Item{Name: o.Text, Area: area})
		}
	case *fyne.Container:
		children = o.Objects
	case fyne.Widget:
		if !area.Empty() {
			w.seen.Widgets = append(w.seen.Widgets, screen.Item{Name: strings.TrimPrefix(fmt.Sprintf("%T", o), "*"), Area: area})
		}
		children = test.WidgetRenderer(o).Objects()
	}
	if pane, ok := object.(landmarked); ok {
		for name, position := range pane.Landmarks() {
			w.seen.Landmarks[name] = w.point(at.Add(position))
		}
	}
	if _, scrolls := object.(*container.Scroll); scrolls {
		clip = area
	}
	for _, child := range children {
		w.walk(child, at, clip)
	}
}

func (w *walker) point(p fyne.Position) image.Point {
	return image.Pt(int(p.X*w.scale), int(p.Y*w.scale))
}

func (w *walker) area(at fyne.Position, size fyne.Size) image.Rectangle {
	return image.Rectangle{Min: w.point(at), Max: w.point(at.Add(size))}
}
