package campaign

import (
	"maps"
	"math"
	"slices"

	"zonescope/engine/present"
	"zonescope/internal/charts"
	"zonescope/internal/wording"
)

// The room for the bars of a spread, in the units of its SVG.
const (
	spreadWidth  = 600
	spreadHeight = 34
)

// A spread is a histogram of one rule's margins over the logs. It always shows 0, so that the
// eye sees how far the logs are from it. The page draws it, which takes a few hundred bytes.
type spread struct {
	Logs                    int
	Unit                    string
	Least, Median, Greatest string // in words
	Bars                    []bar
	// Zero is where the margin 0 lies. Left and Right label the ends of the axis.
	Zero        float64
	Left, Right string
}

type bar struct {
	X, Y, Width, Height, Middle float64
	Count                       int
	Negative                    bool
}

// spreadsOf has a spread for each unit that two or more of a rule's margins have.
func (c *Checks) spreadsOf(rule int, ranking []int) (spreads []spread) {
	if c.Rules[rule].Unjudged {
		return nil
	}
	byUnit := map[string][]float64{}
	for _, log := range ranking {
		if outcome := c.Logs[log].Outcomes[rule]; !math.IsNaN(outcome.Margin) && !math.IsInf(outcome.Margin, 0) {
			byUnit[outcome.Unit] = append(byUnit[outcome.Unit], outcome.Margin)
		}
	}
	for _, unit := range slices.Sorted(maps.Keys(byUnit)) {
		if margins := byUnit[unit]; len(margins) > 1 {
			spreads = append(spreads, newSpread(margins, unit))
		}
	}
	return spreads
}

func newSpread(margins []float64, unit string) spread {
	slices.Sort(margins)
	words := func(margin float64) string { return wording.Margin(margin, unit) }
	n := len(margins)
	least, greatest := margins[0], margins[n-1]
	s := spread{Logs: n, Unit: unit, Least: words(least), Median: words(margins[(n-1)/2]/2 + margins[n/2]/2), Greatest: words(greatest)}
	if least == greatest {
		return s
	}
	bins := charts.Histogram(margins, charts.Range{Lo: min(least, 0), Hi: max(greatest, 0)})
	if len(bins) == 0 {
		return s
	}
	lo, hi := bins[0].Lo, bins[len(bins)-1].Hi
	rounded := func(v float64) float64 { return math.Round(10*v) / 10 }
	across := func(margin float64) float64 { return rounded(spreadWidth * (margin - lo) / (hi - lo)) }
	s.Zero, s.Left, s.Right = across(0), present.Quantity(lo, unit), present.Quantity(hi, unit)
	tallest := slices.MaxFunc(bins, func(a, b charts.Bin) int { return a.Count - b.Count }).Count
	for _, bin := range bins {
		if bin.Count > 0 {
			height := rounded(max(spreadHeight*float64(bin.Count)/float64(tallest), 1.5))
			s.Bars = append(s.Bars, bar{
				X: across(bin.Lo), Y: -height, Width: rounded(across(bin.Hi) - across(bin.Lo)), Height: height,
				Middle: across(bin.Lo/2 + bin.Hi/2), Count: bin.Count, Negative: bin.Lo < 0,
			})
		}
	}
	return s
}
