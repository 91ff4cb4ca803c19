package desktop

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/app/internal/workbench"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/pane/control"
	"zonescope/ui/timeline"
)

// replayBar is the controls of the playhead.
type replayBar struct {
	*window
	play     *widget.Button
	speed    *widget.Select
	speeds   []float64
	position *widget.Slider
	time     *widget.Label
	shown    workbench.Replay
}

// timeWidth is that of the text beside the slider.
const timeWidth = 180

// sliderSteps is finer than any screen.
const sliderSteps = 10_000

func (b *replayBar) build() fyne.CanvasObject {
	b.play = control.FlatButton("Play", theme.MediaPlayIcon(), b.togglePlaying)
	b.speed = newChoice(b.Canvas(), []string{"Fastest", "200 ms/s"}, func(i int) { b.bench.Player.SetSpeed(b.speeds[i]) })
	b.offer(b.bench.Player.Speeds())
	b.position = widget.NewSlider(0, sliderSteps)
	b.position.OnChanged = func(step float64) {
		log := b.axis.Bounds()
		if step < sliderSteps {
			log.To = log.From + signal.Time(float64(log.Length())*step/sliderSteps)
		}
		b.bench.Player.Seek(log.To)
	}
	b.position.OnChangeEnded = func(float64) { b.Canvas().Unfocus() }
	b.time = &widget.Label{Alignment: fyne.TextAlignTrailing}

	controls := container.NewHBox(
		control.FlatButton("", theme.MediaSkipPreviousIcon(), b.rewind),
		control.FlatButton("", theme.NavigateBackIcon(), func() { b.bench.Player.Step(-1) }),
		control.FixedWidth(76, b.play),
		control.FlatButton("", theme.NavigateNextIcon(), func() { b.bench.Player.Step(1) }),
		control.FlatButton("", theme.MediaSkipNextIcon(), b.skipToEnd),
		b.speed)
	return container.NewBorder(nil, nil, controls, control.FixedWidth(timeWidth, b.time), b.position)
}

func (b *replayBar) togglePlaying() {
	if b.bench.Player.Replay().Playing {
		b.bench.Player.Pause()
	} else {
		if r, s := b.bench.Player.Replay(), b.bench.Selector.Selection(); r.At == nil && (s.Event != nil || s.Case != nil) {
			b.axis.ZoomTo(r.Part)
		}
		b.bench.Player.Play()
	}
}

func (b *replayBar) rewind()    { b.bench.Player.Seek(b.axis.Bounds().From) }
func (b *replayBar) skipToEnd() { b.bench.Player.Seek(b.axis.Bounds().To) }

func (b *replayBar) offer(speeds []float64) {
	b.speeds, b.speed.Options = speeds, nil
	for _, speed := range speeds {
		b.speed.Options = append(b.speed.Options, speedName(speed))
	}
}

func speedName(speed float64) string {
	switch {
	case math.IsInf(speed, 1):
		return "Fastest"
	case speed < 0.01: // 200 ns/s says more than 2e-7×
		const tick = signal.Femtosecond
		return present.NewClock(signal.Header{Tick: tick}, signal.Span{}).Duration(tick.FromSeconds(speed)) + "/s"
	}
	return present.Number(speed) + "×"
}

// show reports whether the playhead has moved.
func (b *replayBar) show(replay workbench.Replay, axis *timeline.Axis) (moved bool) {
	if replay.Playing != b.shown.Playing {
		b.play.Text, b.play.Icon = "Play", theme.MediaPlayIcon()
		if replay.Playing {
			b.play.Text, b.play.Icon = "Pause", theme.MediaPauseIcon()
		}
		b.play.Refresh()
	}
	choose(b.speed, speedName(replay.Speed))

	log, text, before := axis.Bounds(), "plays the whole log", b.position.Value
	b.position.Value = sliderSteps
	switch replay.Part {
	case signal.Span{}:
		text = ""
	case log:
	case axis.View():
		text = "plays what is in view"
	default:
		text = "plays the selection"
	}
	if replay.At != nil {
		b.position.Value = sliderSteps * float64(*replay.At-log.From) / float64(log.Length())
		// At rest it is told finely enough for a step of one row to show.
		detail := log.Length()
		if !replay.Playing {
			detail /= 1000
		}
		text = axis.Clock().Time(*replay.At, detail)
		whole := text + " of " + axis.Clock().Time(log.To, log.Length())
		if fyne.MeasureText(whole, theme.TextSize(), fyne.TextStyle{}).Width+2*theme.InnerPadding() <= timeWidth {
			text = whole
		}
	}
	if b.position.Value != before {
		b.position.Refresh()
	}
	control.SetText(b.time, text)

	moved, b.shown = replay.At != b.shown.At, replay
	return moved
}
