package editor

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"zonescope/internal/pane/surface"
	"zonescope/internal/picture"
	"zonescope/internal/wording"
)

// Slider is the values along a parameter's slider at which events are worth counting.
type Slider struct {
	Parameter string
	// Values go from left to right, and are in seconds for a time.
	Values []float64
}

// EventCount gives the number of events when one parameter has another value, if that is known.
type EventCount = func(parameter string, value float64) (events int, known bool)

// countedSteps divides a slider for its plot. It is a divisor of sliderSteps, so the knob can reach each value.
const countedSteps = 40

// countPlot stands above a slider, and shows the number of events at each of its
// values. Where the plot is level, the exact value does not matter.
type countPlot struct {
	*surface.Surface
	slider Slider
	count  EventCount
	write  func(value float64) string
	// slide is called at a click or a drag, with the position as a fraction of the slider's length.
	slide func(share float64, done bool)
}

func newCountPlot() *countPlot {
	p := &countPlot{}
	p.Surface = surface.New(fyne.NewSize(0, 30), p.paint)
	return p
}

func (p *countPlot) paint(f surface.Frame) {
	// Fyne's slider keeps this far from its sides.
	inset := (theme.IconInlineSize()-4)/2 + theme.InnerPadding() - 1.5
	area := surface.Rect{Left: inset, Top: picture.LineHeight - 2, Right: f.Bounds.Right - inset, Bottom: f.Bounds.Bottom}
	counts, most := make([]int, len(p.slider.Values)), -1
	for i, value := range p.slider.Values {
		events, known := p.count(p.slider.Parameter, value)
		counts[i] = -1
		if known {
			counts[i], most = events, max(most, events)
		}
	}
	slideTo := func(at fyne.Position, done bool) {
		p.slide(float64(min(max((at.X-area.Left)/area.Width(), 0), 1)), done)
	}
	f.Spot(surface.Spot{
		Rect:  f.Bounds,
		Click: func(at fyne.Position) { slideTo(at, true) },
		Drag:  func(surface.Pointer) surface.Gesture { return slideTo },
	})
	if most < 0 {
		return
	}
	caption, step := "up to "+wording.Count(most, "event"), area.Width()/countedSteps
	if most == 0 {
		caption = "no events"
	}
	f.Spot(surface.Spot{Rect: area, Name: "events along " + p.slider.Parameter + ": " + caption})
	for i, events := range counts {
		if events < 0 {
			continue
		}
		x, ink := area.Left+float32(i)*step, picture.Fade(f.Match, 0.55)
		bar := area.Between(x-step/2, x+step/2)
		if bar.Strip(f.Bounds.Top, f.Bounds.Bottom).Contains(f.Pointer) {
			caption, ink = fmt.Sprintf("%s at %s", wording.Count(events, "event"), p.write(p.slider.Values[i])), f.Match
		}
		// The scale is logarithmic, as a threshold inside the noise finds thousands of events.
		bar.Top = bar.Bottom - area.Height()*float32(math.Log1p(float64(events))/math.Log1p(float64(max(most, 1))))
		if events == 0 {
			bar.Top, ink = bar.Bottom-1, f.Muted
		}
		f.Fill(bar.Between(bar.Left, bar.Right-1), ink)
	}
	f.Write(area.Left, picture.LineHeight/2-1, f.Fit(caption, area.Width()), f.Muted)
}
