package editor

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/control"
	"zonescope/internal/pane/textfield"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

type parameters struct {
	model  *model.Model
	assist *textfield.Assist
	grid   *fyne.Container
	rows   []*parameterRow
	about  *widget.Label
	// written is the whole list as text, which shows while the list has an error.
	written *field
	view    fyne.CanvasObject
	count   EventCount // nil while events cannot be counted
}

// newParameters makes the table of parameters, each with a field and a slider.
func newParameters(m *model.Model) *parameters {
	v := &parameters{model: m, assist: textfield.NewAssist(), grid: form()}
	v.about = note("A parameter names a number or a time for use in conditions and guards, and gives it a slider here.")
	v.written = newField(m, v.assist)
	v.written.OnDone = func(textfield.Exit) { v.update() }
	adder, _ := newAdder(m, v.assist, "new parameter, such as limit = 10", edit.AddParameter)
	v.view = page(v.assist, v.about, v.grid, v.written.Entry, adder)
	m.Watch(v.update)
	return v
}

func (v *parameters) update() {
	list := v.model.Pattern().Parameters()
	if !slices.EqualFunc(v.rows, list, func(row *parameterRow, p pattern.Parameter) bool { return row.Name == p.Name }) {
		v.rows, v.grid.Objects = nil, nil
		for _, parameter := range list {
			row := v.newRow(parameter.Name)
			v.rows, v.grid.Objects = append(v.rows, row), append(v.grid.Objects, widget.NewLabel(parameter.Name), row.view)
		}
		v.grid.Refresh()
	}
	for i, row := range v.rows {
		row.show(list[i])
		row.showCounts(v.count)
	}
	problem := v.model.ProblemAt(func(at pattern.Place) bool { return at.Part == pattern.Params })
	broken := problem != nil && !problem.Warning
	if !v.model.Busy() {
		control.SetVisible(v.written.Entry, broken || v.written.Focused())
	}
	control.SetVisible(v.about, len(list) == 0)
	v.written.Bind(textProperty(pattern.Params, 0))
	showIdle(v.assist, v.model, problem)
}

// sliderSteps is the number of steps of a slider. Its range is a round number, so its values are round too.
const sliderSteps = 200

type parameterRow struct {
	pattern.Parameter
	view    fyne.CanvasObject
	field   *field
	slider  *widget.Slider
	plot    *countPlot
	far     float64 // the value at the end of the slider that is not 0
	sliding bool
}

func (v *parameters) newRow(name string) *parameterRow {
	m := v.model
	row := &parameterRow{field: newField(m, v.assist), slider: widget.NewSlider(0, sliderSteps), plot: newCountPlot()}
	row.slider.OnChanged = func(step float64) {
		if !row.sliding {
			m.Commit()
		}
		row.sliding = true
		m.Preview(m.Base().WithParameter(name, row.Format(row.valueAt(step))))
	}
	row.slider.OnChangeEnded = func(float64) {
		row.sliding = false
		m.Commit()
	}
	row.plot.slide = func(share float64, done bool) {
		row.slider.Value = math.Round(share * sliderSteps)
		row.slider.Refresh()
		row.slider.OnChanged(row.slider.Value)
		if done {
			row.slider.OnChangeEnded(row.slider.Value)
		}
	}
	remove := removeButton(m, func(p *pattern.Pattern) *pattern.Pattern { return p.WithoutParameter(name) })
	row.view = container.NewBorder(nil, nil, container.NewVBox(control.FixedWidth(92, row.field.Entry)), container.NewVBox(remove),
		container.New(layout.NewCustomPaddedVBoxLayout(-theme.InnerPadding()), row.plot.Surface, row.slider))
	return row
}

// valueAt is the value at a step of the slider.
func (r *parameterRow) valueAt(step float64) float64 {
	return min(r.far, 0) + math.Abs(r.far)*step/sliderSteps
}

func (r *parameterRow) showCounts(count EventCount) {
	control.SetVisible(r.plot.Surface, count != nil && r.slider.Visible())
	if !r.plot.Visible() {
		return
	}
	r.plot.count, r.plot.write, r.plot.slider = count, r.Format, Slider{Parameter: r.Name}
	for step := 0; step <= sliderSteps; step += sliderSteps / countedSteps {
		r.plot.slider.Values = append(r.plot.slider.Values, r.valueAt(float64(step)))
	}
	r.plot.Refresh()
}

func (v *parameters) sliders() (sliders []Slider) {
	for _, row := range v.rows {
		if row.plot.Visible() {
			sliders = append(sliders, row.plot.slider)
		}
	}
	return sliders
}

func (r *parameterRow) show(p pattern.Parameter) {
	r.Parameter = p
	r.field.Bind(&property{
		Read: func(in *pattern.Pattern) string { return edit.ParameterText(in, p.Name) },
		Write: func(in *pattern.Pattern, text string) (*pattern.Pattern, error) {
			return edit.SetParameter(in, p.Name, text)
		},
	})
	// A slider would overwrite a formula or a text with a number.
	_, err := strconv.ParseFloat(strings.TrimSpace(strings.TrimSuffix(p.Text, p.Unit)), 64)
	slides := err == nil && !math.IsNaN(p.Value) && !math.IsInf(4*p.Value, 0)
	control.SetVisible(r.slider, slides)
	if !slides || r.sliding {
		return
	}
	r.far = sliderEnd(p.Value, r.far)
	if step := math.Round((p.Value - min(r.far, 0)) / math.Abs(r.far) * sliderSteps); step != r.slider.Value {
		r.slider.Value = step
		r.slider.Refresh()
	}
}

// sliderEnd chooses the far end of a slider that starts at 0, so that value is well inside
// its range. It keeps the present end while that still fits, so that the knob does not jump.
func sliderEnd(value, present float64) float64 {
	switch share := value / present; {
	case share > 0.03 && share < 1, value == 0 && present != 0:
		return present
	case value == 0:
		return 1
	}
	decade := math.Pow(10, math.Floor(math.Log10(math.Abs(value))))
	round := []float64{2, 4, 10, 20}
	return math.Copysign(decade*round[slices.IndexFunc(round, func(r float64) bool { return r*decade >= 1.5*math.Abs(value) || r == 20 })], value)
}
