package report

import (
	"cmp"
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/picture"
)

// Comparisons draws the overlay and the trend of some events, which are in the
// order of their starts, as the window first shows them. One event alone has
// nothing to be compared with, and gets no pictures.
func (s Subject) Comparisons(ctx context.Context, events []survey.Event) ([]Picture, error) {
	names := slices.Concat(charts.DefaultLanes(s.Log.Header, s.Program)...)
	if len(events) < 2 || len(names) == 0 {
		return nil, nil
	}
	quantity := charts.Quantities(s.Program, s.Log.Tick, events)[0]
	overlay := charts.NewOverlay(s.Program, s.Log, events)
	trace := charts.NewTrace(charts.DefaultOverlay(names, s.Program, s.Log, events))
	if err := trace.Read(ctx, s.source(), s.Log.Span.To); err != nil {
		return nil, err
	}
	overlay.Trace, overlay.Color, overlay.View = trace, quantity, overlay.Fit()
	figure, err := overlay.Figure(ctx, "")
	if err != nil {
		return nil, err
	}
	trend := charts.Trend{Time: charts.WholeLog(s.Log), Events: overlay.Events, Quantity: quantity, Selected: -1}
	pictures, err := ComparisonPictures(figure, trend.Figure(""))
	if err = cmp.Or(err, trace.Err); err != nil {
		return nil, err
	}
	if trace.Kind == signal.Text { // an overlay of words cannot be read
		pictures = pictures[1:]
	}
	return pictures, nil
}

// ComparisonPictures makes the figures of an overlay and a trend into pictures for a report.
func ComparisonPictures(overlay, trend picture.Figure) ([]Picture, error) {
	pictures := []Picture{{Caption: "The events on top of each other"}, {Caption: "The events over time"}}
	for i, figure := range []picture.Figure{overlay, trend} {
		png, err := figure.PagePNG()
		if err != nil {
			return nil, err
		}
		pictures[i].PNG = png
	}
	return pictures, nil
}
