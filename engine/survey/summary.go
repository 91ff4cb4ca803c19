package survey

import (
	"cmp"
	"math"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// A cost is wild, like a logger's -9999 or 9.9E37, if it is both rare and far
// beyond all the others.
const (
	// wildShare is the most that wild costs make up of all.
	wildShare = 0.01
	// wildGap is how many powers of two lie empty below them: a factor of 8 to 32.
	wildGap = 3
)

// magnitudes counts the finite costs other than 0 by their binary exponent.
type magnitudes struct {
	counts [1 << 11]int
}

func (m *magnitudes) add(costs []float64) {
	for _, cost := range costs {
		m.counts[math.Float64bits(cost)>>52&(1<<11-1)]++
	}
}

// tame bounds the magnitude of the costs that are not wild. If none is, it is the largest float.
func (m *magnitudes) tame() float64 {
	// The first exponent is that of 0 and of a tie, and the last that of the infinities.
	counts, total := m.counts[1:len(m.counts)-1], 0
	for _, n := range counts {
		total += n
	}
	seen, last := 0, 0
	for i, n := range counts {
		if n == 0 {
			continue
		}
		if i-last > wildGap && float64(total-seen) <= wildShare*float64(total) {
			return math.Float64frombits(uint64(last+2) << 52)
		}
		seen, last = seen+n, i
	}
	return math.MaxFloat64
}

// fitMargin is how much higher than the longest match a fitted duration axis is.
const fitMargin = 4 // a quarter

// summarize works out the fields of a map that follow from its picture.
func (d *mapper) summarize(m *Map) error {
	var longestMatch signal.Time
	noteDuration := func(duration signal.Time, score float64) {
		m.Longest = max(m.Longest, duration)
		if score >= 0 {
			longestMatch = max(longestMatch, duration)
		}
	}
	for _, l := range m.layers {
		for i := range l {
			noteDuration(l[i].Duration.To(), l[i].score)
		}
	}
	m.Exact = m.Sampling == 0 && m.slot == 0
	for _, c := range m.contours {
		noteDuration(c.regions.longest, c.score)
		m.Exact = m.Exact && c.tolerance == 0
	}
	m.Longest = cmp.Or(m.Longest, min(d.longest, d.known.To-m.Span.From))
	if fitted := longestMatch + longestMatch/fitMargin; !d.hasDeadline() && !m.Semiring.Totals() && fitted < m.Longest {
		m.Fitted = fitted
	}

	tame := d.sizes.tame()
	if m.Semiring.Totals() {
		tame = min(tame*float64(d.pieces), math.MaxFloat64)
	}
	shown := noScores()
	all, last := shown, math.NaN()
	note := func(_, _ int, p *patch, tolerance float64) {
		if p.score == last {
			return
		}
		last = p.score
		all.add(p.score)
		if math.Abs(p.score) <= tame {
			shown.add(p.score)
			m.Tolerance = max(m.Tolerance, tolerance)
		}
	}
	err := newGrid(m.Overview(d.Axes, d.Width, d.Height)).paint(m.Semiring, m.picture, note)
	if err == nil && m.Fitted > 0 {
		err = newGrid(m.fittedView(ByDuration, d.Width, d.Height)).paint(m.Semiring, m.picture, note)
	}
	if shown.lowest <= shown.highest {
		m.Lowest, m.Highest = shown.lowest, shown.highest
	}
	switch {
	case all.lowest > all.highest:
		m.Best, m.Worst = math.NaN(), math.NaN()
	case m.Semiring == pattern.Tropical:
		m.Best, m.Worst = all.lowest, all.highest
	default:
		m.Best, m.Worst = all.highest, all.lowest
	}
	return err
}

// scoreRange is empty while lowest is above highest.
type scoreRange struct{ lowest, highest float64 }

func noScores() scoreRange { return scoreRange{math.Inf(1), math.Inf(-1)} }

func (r *scoreRange) add(score float64) {
	r.lowest, r.highest = min(r.lowest, score), max(r.highest, score)
}
