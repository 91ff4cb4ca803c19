package learn

import (
	"cmp"
	"context"
	"math"
	"slices"

	"zonescope/engine/signal"
)

// A distance is the energy of what is left of a stretch when the shape is taken away, as
// a share of the shape's own, less what noise accounts for.
const (
	// near is the distance up to which a stretch is sureOnes the shape again.
	near = 0.12
	// horizon is the distance from which it is sureOnes something else. Between the two it may be either.
	horizon = 0.8
	// enough is how many occurrences show what is typical of the shape, and how much it varies.
	enough = 8
)

// occurrence is a place where the log looks like the shape.
type occurrence struct {
	from     int     // the cell
	stretch  float64 // its length, in those of the shape
	distance float64
	sure     bool
}

// shape is what the channels typically do in an occurrence.
type shape struct {
	cells
	series map[*channel]samples
	count  int // of the occurrences that it is the mean of
}

// shapeAt is the shape of one stretch, as it is.
func (g *grid) shapeAt(in cells) *shape {
	s := &shape{cells: in, series: map[*channel]samples{}, count: 1}
	for _, c := range g.channels {
		s.series[c] = c.samples
	}
	return s
}

// resample reads a channel's series from a cell on, and lets each cell stand for so many of the grid's.
func (g *grid) resample(c *channel, series samples, from int, stretch float64, over cells) []float64 {
	other := grid{origin: g.time(from), step: max(signal.Time(math.Round(float64(g.step)*stretch)), 1)}
	return other.read(&channel{samples: series, discrete: c.discrete}, over)
}

// reader reads the shape as if it were so many times as long, and still started at its first cell.
func (s *shape) reader(g *grid, stretch float64) func(*channel, cells) []float64 {
	return func(c *channel, over cells) []float64 {
		return g.resample(c, s.series[c], s.from, 1/stretch, cells{over.from - s.from, over.to - s.from})
	}
}

// search finds the places in a sample of the log that look like the example, and on request their mean shape.
// That has less noise than the example, and a middling length and height where the example may not.
func (g *grid) search(ctx context.Context, example, sample cells, average bool) (*shape, []occurrence, error) {
	const mostAveraged = 48
	s := g.shapeAt(example)
	views := g.views(example.len(), sample)
	var found []occurrence
	// The first round finds those that are about as long as the example, and the second the rest.
	for range 2 {
		if err := ctx.Err(); err != nil || len(views) == 0 {
			return s, nil, err
		}
		found = sameShape(g.occurrences(s, views, sample))
		sure := sureOnes(found)
		if len(sure) < enough || !average {
			break
		}
		if s.count == 1 {
			slices.SortFunc(sure, func(a, b occurrence) int { return cmp.Compare(a.distance, b.distance) })
			sure = sure[:max(len(sure)/2, enough)]
		}
		sure = thinned(sure, mostAveraged)
		var stretches []float64
		for _, o := range sure {
			stretches = append(stretches, o.stretch)
		}
		before := s
		s = g.mean(s, sure, median(stretches))
		for i := range found {
			found[i].stretch *= float64(before.len()) / float64(s.len())
		}
	}
	return s, found, nil
}

func sureOnes(found []occurrence) []occurrence {
	return slices.DeleteFunc(slices.Clone(found), func(o occurrence) bool { return !o.sure })
}

// sameShape drops the places that have another shape. Where that is similar and common,
// its distances form a cluster of their own, beyond a valley in their histogram.
func sameShape(found []occurrence) []occurrence {
	const step, clusterWidth = 0.01, 0.25
	var distances []float64
	for _, o := range found {
		distances = append(distances, o.distance)
	}
	slices.Sort(distances)
	count := func(from, to float64) float64 {
		i, _ := slices.BinarySearch(distances, from)
		j, _ := slices.BinarySearch(distances, to)
		return float64(j - i)
	}
	sure, limit, emptiest := near, horizon, never
	for cut := near / 2; cut < horizon-clusterWidth; cut += step {
		width := 0.01 + cut/10
		own, valley, others := count(-never, cut), count(cut-width, cut+width), count(cut, cut+clusterWidth)
		isValley := (own >= enough || own > 1 && cut > near) && valley <= 0.1*min(own, others) && others >= max(3, 0.15*own)
		if isValley && valley < emptiest {
			sure, limit, emptiest = cut, cut, valley
		} else if !isValley && emptiest < never {
			break
		}
	}
	for i := range found {
		found[i].sure = found[i].distance <= sure
	}
	return slices.DeleteFunc(found, func(o occurrence) bool { return o.distance > limit })
}

// thinned keeps at most so many, evenly spread.
func thinned[T any](all []T, most int) (kept []T) {
	for i := range min(len(all), most) {
		kept = append(kept, all[i*len(all)/min(len(all), most)])
	}
	return kept
}

// mean averages some occurrences of a shape into one that is stretch times as long. Flags and texts stay the example's.
func (g *grid) mean(s *shape, found []occurrence, stretch float64) *shape {
	length := max(int(math.Round(float64(s.len())*stretch)), 1)
	mean := &shape{cells{s.from, s.from + length}, map[*channel]samples{}, len(found)}
	over := cells{-length, 2 * length}
	stamps := make([]signal.Time, over.len())
	for i := range stamps {
		stamps[i] = g.time(s.from + over.from + i)
	}
	for _, c := range g.channels {
		values := g.resample(c, s.series[c], s.from, 1/stretch, over)
		if !c.discrete {
			clear(values)
			for _, o := range found {
				for i, v := range bridged(g.resample(c, c.samples, o.from, o.stretch/stretch, over)) {
					values[i] += v / float64(len(found))
				}
			}
		}
		mean.series[c] = samples{signal.Series{Stamps: stamps, Values: values}.Column(), c.reading}
	}
	return mean
}

// view is a channel's steps at one scale: the mean over some cells, less the mean over those
// before. It is blind to a drifting level. A fine one sees edges, and a coarse one slopes.
type view struct {
	*channel
	width int
	steps []float64 // over the sample
}

func (g *grid) views(length int, sample cells) (views []view) {
	for _, c := range g.channels {
		if c.discrete || !c.leads {
			continue
		}
		values := g.read(c, sample)
		for _, width := range []int{max(length/20, c.smoothing, 1), max(length/6, 2)} {
			views = append(views, view{c, width, steps(values, width)})
		}
	}
	return views
}

// steps has at each cell the step that ends there. It is 0 where that is unknown.
func steps(values []float64, width int) []float64 {
	means, steps := smooth(values, width), make([]float64, len(values))
	for i := 2 * width; i < len(values); i++ {
		if step := means[i] - means[i-width]; !math.IsNaN(step) {
			steps[i] = step
		}
	}
	return steps
}

// occurrences finds every place that is within the horizon, at any length and height within reason.
func (g *grid) occurrences(s *shape, views []view, sample cells) (found []occurrence) {
	const stretchStep, stretchSteps, mostGain = 1.06, 8, 1.7
	hop := max(views[0].width/2, 1)
	best := make([]occurrence, sample.len()/hop)
	for i := range best {
		best[i].distance = never
	}
	product, energy := make([]float64, len(best)), make([]float64, len(best))
	for n := -stretchSteps; n <= stretchSteps; n++ {
		stretch := math.Pow(stretchStep, float64(n))
		clear(product)
		clear(energy)
		// The shape has the energy own, of which noise/count is noise that the log does not share.
		own, noise := 0.0, 0.0
		for _, v := range views {
			weight, share := v.correlate(s, g, stretch, hop, product, energy)
			own, noise = own+weight*(1-share/float64(s.count)), noise+weight*share
		}
		for i := 0; i < len(best) && own > 0; i++ {
			gain := min(max(product[i]/own, 1/mostGain), mostGain)
			// Noise is allowed for as at full height, or a stretch of little but noise could seem a low occurrence.
			allowed := noise * min(gain*gain, 1)
			if distance := (energy[i]-2*gain*product[i]-allowed)/(gain*gain*own) + 1; distance < best[i].distance {
				best[i] = occurrence{from: sample.from + i*hop, stretch: stretch, distance: distance}
			}
		}
	}
	best = slices.DeleteFunc(best, func(o occurrence) bool { return !(o.distance < horizon) })
	slices.SortStableFunc(best, func(a, b occurrence) int { return cmp.Compare(a.distance, b.distance) })
	taken := make([]bool, sample.len()+2*s.len())
	for _, o := range best {
		// Occurrences may overlap by their margins, but not in their middle halves.
		length := int(float64(s.len()) * o.stretch)
		middle := taken[o.from-sample.from:][length/4 : length-length/4]
		if !slices.Contains(middle, true) {
			found = append(found, o)
			for i := range middle {
				middle[i] = true
			}
		}
	}
	slices.SortFunc(found, func(a, b occurrence) int { return a.from - b.from })
	return found
}

// correlate adds, for a start at every hop, the product of the view with the stretched shape and
// the view's energy there. Both are in units that give the shape the energy weight, which is
// less where noise makes up a great share of it.
func (v view) correlate(s *shape, g *grid, stretch float64, hop int, product, energy []float64) (weight, share float64) {
	length := int(float64(s.len()) * stretch)
	spare, stride := length/10+1, max(v.width/2, 1)
	own := steps(s.reader(g, stretch)(v.channel, cells{s.from - spare, s.from + length + spare + 1}), v.width)
	var taps []float64
	total := 0.0
	for i := 2 * v.width; i < len(own); i += stride {
		taps, total = append(taps, own[i]), total+own[i]*own[i]
	}
	if total == 0 {
		return 0, 0
	}
	rawVariance := v.noise * v.noise * float64(max(v.smoothing, 1))
	share = min(float64(len(taps))*2*rawVariance/float64(v.width)/total, 0.9)
	weight = 1 / (1 + 5*share)
	for i := range product {
		at, dot, squares := i*hop-spare+2*v.width, 0.0, 0.0
		for _, tap := range taps {
			if uint(at) < uint(len(v.steps)) {
				dot, squares = dot+tap*v.steps[at], squares+v.steps[at]*v.steps[at]
			}
			at += stride
		}
		product[i], energy[i] = product[i]+weight/total*dot, energy[i]+weight/total*squares
	}
	return weight, share
}

// adopt drops each channel that only happened to move in the example, and measures the others again in the shape.
func (g *grid) adopt(s *shape, found []occurrence) {
	const most = 0.75 // of its height once the occurrences are averaged, or of the occurrences
	found = thinned(sureOnes(found), 32)
	mean := g.mean(s, found, 1)
	follows := func(c *channel) bool {
		if !c.discrete {
			return mean.height(g, c) >= most*c.height
		}
		own, same := slices.Compact(s.smoothed(g, c)), 0.0
		for _, o := range found {
			same += oneIf(slices.Equal(own, slices.Compact(g.resample(c, c.samples, o.from, o.stretch, cells{0, s.len()}))))
		}
		return same >= most*float64(len(found))
	}
	var kept []*channel
	for _, c := range g.channels {
		if len(kept) < maxChannels && (c.leads || len(found) > 0 && follows(c)) {
			kept = append(kept, c)
		}
	}
	for _, c := range kept {
		c.height = s.height(g, c)
	}
	g.channels = kept
}

func (s *shape) height(g *grid, c *channel) float64 {
	low, high := extremes(s.smoothed(g, c))
	return high - low
}

// smoothed is a channel over the shape's cells, and on for as long as smoothing delays it.
func (s *shape) smoothed(g *grid, c *channel) []float64 {
	return smooth(s.reader(g, 1)(c, cells{s.from - c.smoothing, s.to + c.smoothing}), c.smoothing)[c.smoothing:]
}
