package events

import (
	"math"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/match"
	"zonescope/engine/present"
	"zonescope/engine/survey"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/surface"
)

const sliderSteps = 50

// nearMisses is the slider that lets near misses into the table. Its left end is
// matches only. It is quadratic, since the misses of interest are the small ones.
type nearMisses struct {
	slider    *slider
	reading   *widget.Label
	threshold *float64
	// reach is the miss at the right end: the worst in the log where that is
	// known, and until then a guess from the events.
	reach   float64
	known   bool
	unit    string
	changed func(threshold *float64)
}

// slider takes only the left and right arrows while it has the focus, and passes other keys on to the window.
type slider struct{ widget.Slider }

func (s *slider) TypedKey(e *fyne.KeyEvent) {
	if e.Name == fyne.KeyLeft || e.Name == fyne.KeyRight {
		s.Slider.TypedKey(e)
	} else {
		surface.PassOn(s, e)
	}
}

func newNearMisses(changed func(threshold *float64)) *nearMisses {
	n := &nearMisses{slider: &slider{widget.Slider{Max: sliderSteps, Step: 1}}, reading: &widget.Label{SizeName: theme.SizeNameCaptionText}, reach: 1, changed: changed}
	n.slider.ExtendBaseWidget(n.slider)
	n.slider.OnChanged = n.slid
	n.set(nil)
	return n
}

func (n *nearMisses) content() fyne.CanvasObject {
	caption := &widget.Label{Text: "Near misses", SizeName: theme.SizeNameCaptionText}
	// The two lines overlap by their padding. A fixed width keeps the slider from moving under the hand.
	lines := container.New(layout.NewCustomPaddedVBoxLayout(-2*theme.InnerPadding()-2), caption, n.reading)
	lines = container.New(layout.NewCustomPaddedLayout(-theme.InnerPadding(), -theme.InnerPadding(), 0, 0), lines)
	words := control.FixedWidth(112, lines)
	return container.NewBorder(nil, nil, container.NewCenter(words), nil, n.slider)
}

func (n *nearMisses) slid(position float64) {
	n.threshold = nil
	if position > 0 {
		share := position / sliderSteps
		// Two digits make a threshold that is worth quoting.
		miss, _ := strconv.ParseFloat(strconv.FormatFloat(-n.reach*share*share, 'e', 1, 64), 64)
		n.threshold = &miss
	}
	n.showReading()
	n.changed(n.threshold)
}

func (n *nearMisses) set(threshold *float64) {
	n.threshold, n.slider.Value = threshold, 0
	if threshold != nil && *threshold < 0 {
		n.slider.Value = max(math.Round(sliderSteps*math.Sqrt(min(-*threshold/n.reach, 1))), 1)
	}
	n.slider.Refresh()
	n.showReading()
}

func (n *nearMisses) showReading() {
	if n.threshold == nil {
		n.reading.SetText("off")
		return
	}
	n.reading.SetText("down to " + present.Quantity(*n.threshold, n.unit))
}

func (n *nearMisses) setReach(lowest float64) {
	n.known = lowest < 0 && !math.IsInf(lowest, 0)
	if n.known {
		n.reach = -lowest
		n.set(n.threshold)
	}
}

// suggest takes the unit from the best event or miss. Until the worst margin in the log
// is known, it also guesses the reach from that one.
func (n *nearMisses) suggest(events []survey.Event, closest *match.Verdict) {
	best := closest
	for _, event := range events {
		if best == nil || event.Best.Score > best.Score {
			best = event.Best
		}
	}
	if best == nil || best.Limit == nil {
		return
	}
	n.unit = best.Limit.Unit
	if size := math.Abs(best.Score); !n.known && n.threshold == nil && size > 1e-300 && !math.IsInf(size, 0) {
		n.reach = 4 * size
	}
	n.showReading()
}
