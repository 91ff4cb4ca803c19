// Package panetest is what the panes' tests share: a simulated log with a
// pattern, and a pointer that works a widget as Fyne's real driver does.
package panetest

import (
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/style"
	"zonescope/internal/pane/surface"
)

// Second is a second in the ticks of these logs, and Row the length of a row.
const (
	Second signal.Time = 1e9
	Row                = Second / 100
)

// Seconds is a span in seconds.
func Seconds(from, to float64) signal.Span {
	return signal.Span{From: signal.Nanosecond.FromSeconds(from), To: signal.Nanosecond.FromSeconds(to)}
}

// Log is a speed v that follows a set point v_ref, a flag brake and a text gear.
// Every 100 s the set point steps from 20 to 50 at 30 s and back at 70 s. The
// speed lags by 30, 15 and 5 in turn for 10 s after the step up, so two steps in
// three are events of [Pattern].
func Log(rows int, noise float64) *signal.Log {
	random := rand.New(rand.NewPCG(1, 2))
	stamps, series := make([]signal.Time, rows), make([]signal.Series, 4)
	for i := range stamps {
		stamps[i] = signal.Time(i) * Row
		phase, reference, lag, brake := i/100%100, 20.0, 0.0, 0.0
		if 30 <= phase && phase < 70 {
			reference = 50
		}
		if 30 <= phase && phase < 40 {
			lag = [...]float64{30, 15, 5}[i/10_000%3]
		}
		if 70 <= phase && phase < 80 {
			brake = 1
		}
		for k, value := range [...]float64{reference - lag + noise*random.NormFloat64(), reference, brake, math.Floor(reference / 50)} {
			series[k].Stamps, series[k].Values = stamps, append(series[k].Values, value)
		}
	}
	series[3].Words = []string{"second", "third"}
	header := signal.Header{Channels: []signal.Channel{
		{Name: "v", Unit: "km/h"}, {Name: "v_ref", Unit: "km/h"}, {Name: "brake", Kind: signal.Flag}, {Name: "gear", Kind: signal.Text},
	}}
	return signal.NewLog(header, signal.Span{To: signal.Time(rows) * Row}, series)
}

// Pattern finds a speed that strays from its set point after a step up.
func Pattern() *pattern.Pattern {
	return &pattern.Pattern{
		Params: "band = 10",
		States: []pattern.State{
			{Name: "settled", Label: "v_ref < 35, abs(v - v_ref) < band", Initial: true},
			{Name: "astray", Label: "v_ref > 35, abs(v - v_ref) > band"},
			{Name: "done", Accepting: true},
		},
		Transitions: []pattern.Transition{{From: 0, To: 1, Guard: "c < 10"}, {From: 1, To: 2, Guard: "c < 30"}},
	}
}

// Must is the value of a call that must not fail.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Window starts an application in the light theme, and shows content at a size.
func Window(tb testing.TB, content func() fyne.CanvasObject, width, height float32) fyne.Window {
	test.NewTempApp(tb).Settings().SetTheme(style.Light())
	window := test.NewTempWindow(tb, content())
	window.SetPadded(false)
	window.Resize(fyne.NewSize(width, height))
	return window
}

// Hand simulates a user's pointer and keys on a surface. Like a user, it acts on what was last painted.
type Hand struct {
	*surface.Surface
	// Held is the modifiers that are down at the start of a drag.
	Held fyne.KeyModifier
}

// Look paints the surface, with one pixel to a unit.
func (h Hand) Look() image.Image { return h.Picture(1) }

// ColorAt paints the surface and gives the colour at a position.
func (h Hand) ColorAt(at fyne.Position) color.NRGBA { return ColorOf(h.Look(), int(at.X), int(at.Y)) }

// ColorOf is the colour of a pixel.
func ColorOf(picture image.Image, x, y int) color.NRGBA {
	c, _ := color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA)
	return c
}

// Find is the position of a landmark, which must be there.
func (h Hand) Find(tb testing.TB, name string) fyne.Position {
	tb.Helper()
	h.Look()
	at, ok := h.Landmarks()[name]
	if !ok {
		tb.Fatalf("no %q among %v", name, h.Landmarks())
	}
	return at
}

// Hover moves the pointer.
func (h Hand) Hover(at fyne.Position) {
	h.Look()
	h.MouseMoved(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: at}})
}

// Click clicks.
func (h Hand) Click(at fyne.Position) {
	h.Look()
	h.Tapped(&fyne.PointEvent{Position: at})
}

// Drag drags in a few moves, with a picture after each.
func (h Hand) Drag(from, to fyne.Position) {
	const moves = 4
	h.Look()
	press := &desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: from}, Button: desktop.MouseButtonPrimary, Modifier: h.Held}
	h.MouseDown(press)
	step := fyne.NewDelta((to.X-from.X)/moves, (to.Y-from.Y)/moves)
	for range moves {
		from = from.Add(step)
		h.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: from}, Dragged: step})
		h.Look()
	}
	h.MouseUp(press)
	h.DragEnd()
}

// Wheel turns the wheel by notches, away from the user if positive.
func (h Hand) Wheel(at fyne.Position, notches float32) {
	h.Look()
	h.Scrolled(&fyne.ScrollEvent{PointEvent: fyne.PointEvent{Position: at}, Scrolled: fyne.NewDelta(0, 25*notches)})
}

// Press types a key.
func (h Hand) Press(key fyne.KeyName) { h.TypedKey(&fyne.KeyEvent{Name: key}) }

// Fumble makes one gesture at random, which may end outside the surface.
func (h Hand) Fumble(random *rand.Rand) {
	anywhere := func(reach float32) fyne.Position {
		return fyne.NewPos(h.Size().Width*(0.5+reach*(random.Float32()-0.5)), h.Size().Height*(0.5+reach*(random.Float32()-0.5)))
	}
	keys := []fyne.KeyName{fyne.KeyLeft, fyne.KeyRight, fyne.KeyUp, fyne.KeyDown, fyne.KeyZ, fyne.KeyMinus, fyne.KeyBackspace}
	switch at := anywhere(1); random.IntN(5) {
	case 0:
		h.Hover(at)
	case 1:
		h.Click(at)
	case 2:
		h.Press(keys[random.IntN(len(keys))])
	case 3:
		for range random.IntN(50) {
			h.Scrolled(&fyne.ScrollEvent{PointEvent: fyne.PointEvent{Position: at}, Scrolled: fyne.NewDelta(0, 75)})
		}
	default:
		h.Held = []fyne.KeyModifier{0, fyne.KeyModifierShift, fyne.KeyModifierControl}[random.IntN(3)]
		h.Drag(at, anywhere(3))
	}
	h.Look()
}
