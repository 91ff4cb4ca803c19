package machine

import (
	"context"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// resetVar is the stamp of the one clock that a [Staircase] lets be reset.
const resetVar = startVar + 1

// pruneInterval is how many steps a staircase takes between two prunings. Each step
// adds up to two stairs, and pruning costs about a third of a step.
const pruneInterval = 4

// Staircase finds the totals from one start, as a [Machine] does, for a plan in which
// at most one clock is reset, and that clock has only upper bounds. It is there for
// the map of a total, which needs a thousand starts on millions of pieces.
//
// A total changes with every piece, so the machine has to fire every state every
// time, at the price of a new zone. But under upper bounds a later reset is always
// better, and a zone is just the latest reset. So the states are a table: a stair for
// each reset, a weight for each location. Only a weight that beats all later stairs
// is worth keeping, and a transition is a sum over a row of the table.
//
// Time is cut wherever a piece ends or a guard changes its truth for some stair. At a
// cut, a run takes at most one transition. Between two cuts it may take any number,
// and loses nothing by taking them all just before the second.
type Staircase struct {
	Config // only Semiring, Budget and Report are used
	plan   *Plan
	start  signal.Time
	sign   float64 // weights are times this, so that the highest is the best

	moves, closes []timedEdge
	resets        []zone.Bound // for each stair, in order: bounds the clock's last reset
	weights       [][]float64  // for each location and stair; −∞ is no run
	spare         [][]float64
	costs         []float64
	steps         int
	match         Match
	meter         meter
}

// timedEdge is an edge whose guard on the start has become a window of time.
type timedEdge struct {
	from, to int
	window   zone.Range
	limit    zone.Bound // on the clock that is reset
	resets   bool

	first int // the first stair that may take it now
	stale int // the first stair that has changed since it was taken
}

// FitsStaircase reports whether a [Staircase] can run the plan.
func (p *Plan) FitsStaircase() bool {
	if p.now > resetVar+1 {
		return false
	}
	return p.now == resetVar || !slices.ContainsFunc(p.locations, func(l location) bool { return l.bounds[resetVar].lower != none })
}

// NewStaircase makes a staircase for the runs from a start. Its first piece must begin there.
func NewStaircase(plan *Plan, start signal.Time, config Config) *Staircase {
	n := len(plan.locations)
	s := &Staircase{Config: config, plan: plan, start: start, sign: 1, costs: make([]float64, n), weights: make([][]float64, n), spare: make([][]float64, n)}
	if config.Semiring == pattern.Tropical {
		s.sign = -1
	}
	for _, l := range plan.locations {
		s.moves, s.closes = s.appendTimed(s.moves, l.moves), s.appendTimed(s.closes, l.closes)
	}
	return s
}

func (s *Staircase) appendTimed(timed []timedEdge, edges []*edge) []timedEdge {
	now := s.plan.now
	for _, e := range edges {
		t := timedEdge{from: e.from, to: e.to, limit: zone.Unbounded, resets: len(e.resets) > 0}
		t.window = zone.At(s.start).Plus(zone.Range{Lo: e.limit(startVar, now), Hi: e.limit(now, startVar)})
		if now > resetVar {
			t.limit = e.limit(now, resetVar)
		}
		if t.limit > zone.Zero { // every clock is past 0 when a guard reads it
			timed = append(timed, t)
		}
	}
	return timed
}

// Work is the effort so far, in the units of [Machine.Work].
func (s *Staircase) Work() int { return s.meter.work }

// Finished reports whether no piece can bring another match.
func (s *Staircase) Finished() bool { return s.steps > 0 && len(s.resets) == 0 }

// Peek reports nothing, as a staircase holds no match back.
func (s *Staircase) Peek(context.Context, func(*Match)) error { return nil }

// Feed takes the next piece, and reports the matches that end in it.
func (s *Staircase) Feed(ctx context.Context, piece *pattern.Piece) error {
	for i, cost := range piece.Costs {
		s.costs[i] = s.sign * cost
	}
	for now := piece.From; now < piece.To && !s.Finished(); {
		if s.steps == 0 {
			s.begin()
		} else {
			s.fireAt(now, now == piece.From && !piece.Continues)
		}
		between := signal.Span{From: now, To: s.nextCut(now, piece.To)}
		s.fireWithin(between)
		s.report(zone.Inside(between))
		s.report(zone.At(between.To))
		now, s.steps = between.To, s.steps+1
		if s.steps%pruneInterval == 0 {
			s.prune(now)
		}
		s.meter.work += zoneWork + len(s.resets)*len(s.moves)
		if !s.meter.due() {
			continue
		}
		if s.Budget > 0 && s.meter.work > s.Budget {
			return ErrBudget
		}
		if err := s.meter.check(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (s *Staircase) begin() {
	s.addStair(zone.AtMost(s.start))
	for i, l := range s.plan.locations {
		if l.initial {
			s.weights[i][0] = s.costs[i]
		}
	}
}

func (s *Staircase) addStair(reset zone.Bound) {
	s.resets = append(s.resets, reset)
	for i := range s.weights {
		s.weights[i] = append(s.weights[i], math.Inf(-1))
	}
}

// firstAble is the first stair that may take e at all times in window, or the number of stairs.
func (s *Staircase) firstAble(e *timedEdge, window zone.Range) int {
	if e.window.Meet(window) != window {
		return len(s.resets)
	}
	first := 0
	for first < len(s.resets) && s.resets[first].Plus(e.limit) < window.Hi {
		first++
	}
	return first
}

// fireAt takes one transition exactly at a cut. If a piece begins there, the runs
// that stay pay for it, and those that leave do not.
func (s *Staircase) fireAt(now signal.Time, pay bool) {
	before := s.weights
	s.weights, s.spare = s.spare, before
	for i, row := range before {
		s.weights[i] = append(s.weights[i][:0], row...)
		if cost := s.costs[i]; pay && cost != 0 {
			for stair, weight := range row {
				s.weights[i][stair] = times(weight, cost)
			}
		}
	}
	for i := range s.moves {
		s.moves[i].first = s.firstAble(&s.moves[i], zone.At(now))
	}
	last := len(s.resets)
	for i := range s.moves {
		e := &s.moves[i]
		if from := before[e.from][e.first:]; !e.resets {
			improve(s.weights[e.to][e.first:], from, s.costs[e.to])
		} else if weight := highest(from) + s.costs[e.to]; weight > math.Inf(-1) {
			if len(s.resets) == last {
				s.addStair(zone.AtMost(now))
			}
			s.weights[e.to][last] = max(s.weights[e.to][last], weight)
		}
	}
}

// nextCut is the first time after now at which a guard changes its truth, or else end.
func (s *Staircase) nextCut(now, end signal.Time) signal.Time {
	consider := func(t signal.Time) {
		if t > now {
			end = min(end, t)
		}
	}
	for _, edges := range [][]timedEdge{s.moves, s.closes} {
		for i := range edges {
			e := &edges[i]
			consider(e.window.From())
			consider(e.window.To())
			for _, reset := range s.resets {
				if deadline := reset.Plus(e.limit).Value(); deadline > now {
					consider(deadline)
					break
				}
			}
		}
	}
	return end
}

// fireWithin takes transitions between two cuts until they bring nothing new.
func (s *Staircase) fireWithin(between signal.Span) {
	if s.plan.now > resetVar {
		s.addStair(zone.Below(between.To))
	}
	for i := range s.moves {
		e := &s.moves[i]
		e.first = s.firstAble(e, zone.Inside(between))
		e.stale = e.first
	}
	// A run that repeats no state visits each location once before a reset and once after.
	for round, changed := 0, true; changed; round++ {
		changed = false
		for i := range s.moves {
			if e := &s.moves[i]; e.stale < len(s.resets) {
				changed = s.fire(e, round > 2*len(s.weights)) || changed
			}
		}
	}
}

// fire takes an edge from the stairs that have changed. If the runs are known to be
// looping, any real gain can be repeated without limit.
func (s *Staircase) fire(e *timedEdge, looping bool) (changed bool) {
	from, first, cost := s.weights[e.from][e.stale:], e.stale, s.costs[e.to]
	e.stale = len(s.resets)
	if e.resets {
		from, first = []float64{highest(from)}, len(s.resets)-1
	}
	to := s.weights[e.to][first:]
	var gained int
	if looping {
		gained = accelerateAll(to, from, cost)
	} else {
		gained = improve(to, from, cost)
	}
	if gained == len(from) {
		return false
	}
	for i := range s.moves {
		if next := &s.moves[i]; next.from == e.to {
			next.stale = min(next.stale, max(next.first, first+gained))
		}
	}
	return true
}

// report hands over the best match that ends in a window.
func (s *Staircase) report(ends zone.Range) {
	weight := math.Inf(-1)
	for i := range s.closes {
		e := &s.closes[i]
		weight = max(weight, highest(s.weights[e.from][s.firstAble(e, ends):]))
	}
	s.reportWeight(ends, weight)
}

func (s *Staircase) reportWeight(ends zone.Range, weight float64) {
	if start := zone.At(s.start); weight > math.Inf(-1) {
		// Adding 0 turns a weight of −0 into 0.
		s.match = Match{Region: zone.Region{Start: start, End: ends, Duration: ends.Minus(start)}, Weight: s.sign*weight + 0}
		s.Report(&s.match)
	}
}

// prune clears the weights that have no future or that another subsumes, and drops the empty stairs.
func (s *Staircase) prune(now signal.Time) {
	for i, row := range s.weights {
		alive := s.firstAlive(i, now)
		best := math.Inf(-1)
		for stair, weight := range slices.Backward(row) {
			if weight > best && stair >= alive {
				best = weight
			} else {
				row[stair] = math.Inf(-1)
			}
		}
		if s.plan.now == resetVar {
			continue
		}
		// Stairs that are past every bound ahead are alike, and the first is the best.
		upper, found := s.plan.locations[i].bounds[resetVar].upper, false
		for stair := 0; stair < len(row) && (upper == none || s.resets[stair].Value()+upper < now); stair++ {
			if found {
				row[stair] = math.Inf(-1)
			}
			found = found || row[stair] > math.Inf(-1)
		}
	}
	kept := 0
	for stair, reset := range s.resets {
		used := false
		for _, row := range s.weights {
			used, row[kept] = used || row[stair] > math.Inf(-1), row[stair]
		}
		s.resets[kept] = reset
		if used {
			kept++
		}
	}
	s.resets = s.resets[:kept]
	for i := range s.weights {
		s.weights[i] = s.weights[i][:kept]
	}
}

// firstAlive is the first stair that may still leave a location.
func (s *Staircase) firstAlive(location int, now signal.Time) int {
	alive := len(s.resets)
	for _, edges := range [][]timedEdge{s.moves, s.closes} {
		for i := range edges {
			if e := edges[i]; e.from == location {
				e.window.Lo = zone.Unbounded
				alive = min(alive, s.firstAble(&e, zone.At(now)))
			}
		}
	}
	return alive
}

// times adds a cost to a weight. No run stays no run, even at an infinite gain.
// It is [pattern.Semiring.Times] for a total, made small enough for the compiler to inline.
func times(weight, cost float64) float64 {
	if sum := weight + cost; !math.IsNaN(sum) {
		return sum
	}
	return math.Inf(-1)
}

func highest(weights []float64) float64 {
	best := math.Inf(-1)
	for _, weight := range weights {
		if weight > best {
			best = weight
		}
	}
	return best
}

// improve raises each weight in to, to the one in from plus a cost. It gives the
// index of the first that it has raised, or the length of from.
func improve(to, from []float64, cost float64) int {
	first := len(from)
	to = to[:len(from)]
	for i := len(from) - 1; i >= 0; i-- {
		if weight := from[i] + cost; weight > to[i] {
			to[i], first = weight, i
		}
	}
	return first
}

// accelerateAll is [improve] on a loop. A gain that is more than rounding makes the weight infinite.
func accelerateAll(to, from []float64, cost float64) int {
	first := len(from)
	for i, weight := range slices.Backward(from) {
		if gain := weight + cost - to[i]; gain > roundingShare*(math.Abs(weight)+math.Abs(cost)) || math.IsInf(gain, 1) {
			to[i], first = math.Inf(1), i
		}
	}
	return first
}
