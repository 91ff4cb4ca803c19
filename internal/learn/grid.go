package learn

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"zonescope/engine/signal"
)

const (
	// maxCells is the most cells of the first example. Finer detail is averaged away.
	maxCells = 512
	// sparseCells is about how many cells an example with few or uneven rows gets.
	sparseCells = 200
	// maxChannels is the most channels in a pattern. More would not be readable.
	maxChannels = 4
)

// grid cuts time into cells of one length, in which all the learning counts.
type grid struct {
	log      signal.Span
	tick     signal.Tick
	origin   signal.Time // where cell 0 starts
	step     signal.Time
	all      []signal.Channel
	channels []*channel // those that do something in the first example
}

// channel is a channel of the log, and how it behaves in the first example.
type channel struct {
	signal.Channel
	samples
	leads     bool    // occurrences are searched by it; another is used only if it moves alike in them
	discrete  bool    // it is compared with ==
	smoothing int     // the cells over which it is averaged; 0 for none
	noise     float64 // the standard deviation of the noise that is left then
	height    float64 // from its lowest to its highest
	rarity    float64 // that height, in the heights of a quiet stretch as long
	share     float64 // that height, in the range of the whole channel
}

func newGrid(r *reading, log *signal.Log, example signal.Span, indices []int) (*grid, error) {
	var changing []*channel
	for i, about := range log.Channels {
		if indices != nil && !slices.Contains(indices, i) {
			continue
		}
		column, err := log.Column(r.ctx, i)
		if err != nil {
			return nil, err
		}
		c := &channel{Channel: about, samples: samples{column, r}}
		if c.changeWithin(example) {
			c.discrete = c.Kind != signal.Number || c.HasStates() || c.areBinary()
			changing = append(changing, c)
		}
	}
	g := &grid{all: log.Channels, log: log.Span, tick: log.Tick, origin: example.From, step: example.Length()}
	for _, c := range changing {
		g.refine(c, example)
	}
	for _, c := range changing {
		if g.measure(c, example) {
			g.channels = append(g.channels, c)
		}
	}
	if err := cmp.Or(r.err, r.ctx.Err()); err != nil {
		return nil, err
	}
	if g.channels == nil {
		return nil, fmt.Errorf("no channel does more than its noise in the example at %s: select the whole shape, with a little before and after it",
			describe(log.Tick, example))
	}
	g.chooseLeaders()
	return g, nil
}

// extremes leaves out NaN. They are infinite and crossed if nothing is left.
func extremes(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v < low {
			low = v
		}
		if v > high {
			high = v
		}
	}
	return low, high
}

// median is 0 for no values. It sorts them, and leaves out NaN.
func median(values []float64) float64 {
	values = slices.DeleteFunc(values, math.IsNaN)
	slices.Sort(values)
	if len(values) == 0 {
		return 0
	}
	return values[len(values)/2]
}

// refine makes the grid fine enough for a channel. Where its rows are evenly spaced, a
// cell is a whole number of them, so that the pattern's delays fall on rows.
func (g *grid) refine(c *channel, example signal.Span) {
	const mostGaps = 100_000 // the first so many stand for those of a longer example
	var gaps []signal.Time
	var first, last signal.Time
	rows := 0
	for stamp := range c.within(example) {
		if rows == 0 {
			first = stamp
		} else if stamp > last && len(gaps) < mostGaps {
			gaps = append(gaps, stamp-last)
		}
		if rows == 0 || stamp > last {
			rows, last = rows+1, stamp
		}
	}
	slices.Sort(gaps)
	sparse := max(example.Length()/sparseCells, 1)
	step, origin := signal.Roundest(sparse-sparse/4, sparse), example.From
	if n := len(gaps); n >= 4 && gaps[n-1-n/10]-gaps[n/10] <= gaps[n/2]/2 && signal.Time(2*(rows-1))*gaps[n/2] >= example.Length() {
		step, origin = gaps[n/2]*(example.Length()/gaps[n/2]/maxCells+1), first
	}
	if step < g.step {
		g.step, g.origin = step, origin
	}
}

// cells is a run of cells, from the first up to the last.
type cells struct{ from, to int }

func (c cells) len() int { return c.to - c.from }

func (g *grid) cell(t signal.Time) int {
	return int(math.Floor(float64(t-g.origin)/float64(g.step) + 0.5))
}

func (g *grid) cells(s signal.Span) cells {
	return cells{g.cell(s.From), max(g.cell(s.To), g.cell(s.From)+1)}
}

func (g *grid) time(cell int) signal.Time { return g.origin + signal.Time(cell)*g.step }

// read gives a channel's value in each cell: the mean of a number, and the last of
// a flag or text. Before its first sample it has the first value, as delay() has.
func (g *grid) read(c *channel, over cells) []float64 {
	values := make([]float64, 0, over.len())
	// The present cell ends at to. Its mean has the sum so far, and value holds since from.
	from, to := g.time(over.from), g.time(over.from+1)
	sum, value, started := 0.0, math.NaN(), false
	endCellsBy := func(t signal.Time) {
		for ; to <= t && len(values) < over.len(); from, to, sum = to, to+g.step, 0 {
			if !c.discrete && to-from < g.step {
				values = append(values, (sum+value*float64(to-from))/float64(g.step))
			} else {
				values = append(values, value)
			}
		}
	}
	for stamp, next := range c.within(signal.Span{From: from, To: max(g.time(over.to), c.Chunks[0].First+1)}) {
		if started {
			endCellsBy(stamp)
			if stamp > from {
				sum, from = sum+value*float64(stamp-from), stamp
			}
		}
		value, started = next, true
	}
	endCellsBy(math.MaxInt64)
	return values
}

// smooth is what mean() gives in each cell: the mean of the cells before it.
func smooth(values []float64, width int) []float64 {
	if width == 0 {
		return values
	}
	means := make([]float64, len(values))
	sum, count := 0.0, 0.0
	add := func(v, times float64) {
		if !math.IsNaN(v) {
			sum, count = sum+v*times, count+times
		}
	}
	for i, v := range values {
		// A running sum would never recover from a huge value, so it is made anew for each window.
		if i > 0 && i%width == 0 {
			sum, count = 0, 0
			for _, earlier := range values[i-width : i] {
				add(earlier, 1)
			}
		}
		means[i] = v
		if count > 0 {
			means[i] = sum / count
		}
		add(v, 1)
		if i >= width {
			add(values[i-width], -1)
		}
	}
	return means
}

// measure chooses a channel's smoothing, and tells whether it does something in the example.
func (g *grid) measure(c *channel, example signal.Span) bool {
	const (
		wantedNoise = 0.02 // of the height
		// Noise alone spans up to 6 of its standard deviations in some hundred cells.
		leastHeight = 6
		// mostChanges is how often a flag or text may change. One that does so more often is a counter or a heartbeat.
		mostChanges = 24
	)
	in := g.cells(example)
	values := g.read(c, in)
	if c.discrete {
		c.rarity = 1 / max(g.quiet(c, in.len(), func(v []float64) float64 { return min(float64(len(edges(v))), 1) }), 0.1)
		return 0 < len(edges(values)) && len(edges(values)) <= mostChanges
	}
	noise := noiseOf(g.read(c, cells{in.from - in.len(), in.to + in.len()}))
	height := func(v []float64) float64 {
		low, high := extremes(smooth(v, c.smoothing)[min(c.smoothing, len(v)):])
		return max(high-low, 0)
	}
	low, high := extremes(values)
	c.height = high - low
	rowsInCell := c.count(example) / in.len()
	if width := square(noise / (wantedNoise * c.height)); width >= 1.5 || rowsInCell > 1 {
		c.smoothing = max(int(min(math.Round(width), float64(in.len()/12))), 1)
	}
	c.noise, c.height = noise/math.Sqrt(float64(max(c.smoothing, 1))), height(g.read(c, cells{in.from - c.smoothing, in.to}))
	c.rarity = c.height / max(g.quiet(c, in.len()+c.smoothing, height), c.height/10)
	c.share = c.height / max(rangeOf(c.spread(2000)), c.height)
	if isLine := len(corners(smooth(values, c.smoothing)[c.smoothing:], c.flatness(1))) <= 2; isLine && c.rarity < unusual {
		return false // a clock, a counter or a slow drift
	}
	return c.height > leastHeight*c.noise
}

// rangeOf leaves out the highest and lowest hundredth, where placeholders and wild values are.
func rangeOf(values []float64) float64 {
	values = slices.DeleteFunc(values, math.IsNaN)
	slices.Sort(values)
	if len(values) == 0 {
		return 0
	}
	return values[len(values)-1-len(values)/100] - values[len(values)/100]
}

// quiet is a low value of some measure over stretches spread across the log.
func (g *grid) quiet(c *channel, length int, measure func([]float64) float64) float64 {
	const stretches = 32
	all := g.cells(g.log)
	var results []float64
	for i := range stretches {
		from := all.from + max(all.len()-length, 0)/stretches*i
		results = append(results, measure(g.read(c, cells{from, from + length})))
	}
	slices.Sort(results)
	return results[stretches/6]
}

// noiseOf estimates the standard deviation of white noise from second differences, which a
// smooth signal hardly has. Their median is not moved by a few edges.
func noiseOf(values []float64) float64 {
	const medianPerDeviation = 0.6745 * 2.4495 // of a normal distribution, times √6 for the three terms
	var bends []float64
	for i := 2; i < len(values); i++ {
		bends = append(bends, math.Abs(values[i]-2*values[i-1]+values[i-2]))
	}
	return median(bends) / medianPerDeviation
}

// edges are the cells whose value differs from that of the one before.
func edges(values []float64) (at []int) {
	for i := 1; i < len(values); i++ {
		if values[i] != values[i-1] && !math.IsNaN(values[i]) && !math.IsNaN(values[i-1]) {
			at = append(at, i)
		}
	}
	return at
}

// unusual is the rarity from which a channel does more in the example than it does all the time.
const unusual = 2.5

// chooseLeaders prefers the channels that do not move like this all the time. If all
// do, as in a heartbeat, the first that stands well above its noise leads.
func (g *grid) chooseLeaders() {
	const minor = 0.25 // of the greatest share that a channel uses of its range
	greatest, clearest := 0.0, 0.0
	clarity := func(c *channel) float64 { return c.height / (c.noise + c.height/100) }
	for _, c := range g.channels {
		if !c.discrete {
			greatest, clearest = max(greatest, c.share*oneIf(c.rarity >= unusual)), max(clearest, clarity(c))
		}
	}
	// A channel that creeps a little way through its range, as one that warms up, is no part of the shape.
	g.channels = slices.DeleteFunc(g.channels, func(c *channel) bool { return !c.discrete && c.share < minor*greatest })
	leaders := 0
	for _, c := range g.channels {
		c.leads = c.rarity >= unusual && leaders < maxChannels
		if c.leads {
			leaders++
		}
	}
	if leaders == 0 {
		first := slices.IndexFunc(g.channels, func(c *channel) bool { return !c.discrete && clarity(c) >= clearest/2 })
		for i, c := range g.channels {
			c.leads = c.discrete || i == first
		}
	}
	slices.SortStableFunc(g.channels, func(a, b *channel) int { return cmp.Compare(oneIf(b.leads), oneIf(a.leads)) })
	g.channels = g.channels[:min(len(g.channels), 3*maxChannels)]
}
