package template

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// values are parameters as they are written.
type values = map[string]string

// Propose gives each parameter a value that suits the channels bound to the
// roles: thresholds clear of their noise, and times near what they usually take.
// It is a place to start, not a specification.
func (t Template) Propose(ctx context.Context, log *signal.Log, bind map[string]string) (map[string]string, error) {
	proposed := values{}
	for _, parameter := range t.Pattern.Parameters() {
		proposed[parameter.Name] = parameter.Text
	}
	if t.propose == nil {
		return proposed, nil
	}
	r := &reader{ctx: ctx, log: log}
	roles := boundRoles{channels: map[string]*channel{}, evaluate: func(expression string, set values) *channel {
		e, err := pattern.NewEvaluation(log.Header, t.Pattern, pattern.Options{Set: set, Bind: bind}, expression)
		if err != nil {
			return nil
		}
		column, err := e.Column(ctx, log, log.Span.To)
		r.err = cmp.Or(r.err, err)
		return r.measure(column)
	}}
	for _, role := range t.Roles {
		i, err := pattern.FindChannel(log.Header, cmp.Or(bind[role], role))
		if err != nil && bind[role] == "" {
			return nil, fmt.Errorf("no channel suits the role %s, as counters, clocks and texts do not: bind one to it", role)
		} else if err != nil {
			return nil, err
		}
		column, err := log.Column(ctx, i)
		if err != nil {
			return nil, err
		}
		roles.channels[role] = r.measure(column)
		if r.err != nil {
			return nil, r.err
		}
		if roles.channels[role] == nil || log.Channels[i].Kind == signal.Text {
			return nil, fmt.Errorf("%s has no numbers: choose another channel for %s", pattern.QuoteName(log.Channels[i].Name), role)
		}
	}
	maps.Copy(proposed, t.propose(roles))
	return proposed, cmp.Or(r.err, ctx.Err())
}

// boundRoles is what a proposal is made from. A parameter that it leaves out keeps the
// file's value.
type boundRoles struct {
	channels map[string]*channel // by the role that they play
	// evaluate measures an expression in the template's names, with some parameters
	// set. It gives nil if that never has a value.
	evaluate func(expression string, set values) *channel
}

func proposeStep(roles boundRoles) values {
	s := roles.channels["signal"]
	within := max(2*s.riseTime(), 4*s.row)
	return values{"height": size(max(0.5*(s.top-s.base), s.clear())), "within": s.time(within), "hold": s.time(within / 2)}
}

func proposeOvershoot(roles boundRoles) values {
	s := roles.channels["signal"]
	c := follow(s, roles.channels["setpoint"])
	return values{"limit": size(max(0.1*c.step, 5*s.noise)), "step": size(max(0.7*c.step, s.clear())), "within": s.time(c.plateau / 2)}
}

func proposeSlowRise(roles boundRoles) values {
	s := roles.channels["signal"]
	return values{"low": s.level(s.share(0.1)), "high": s.level(s.share(0.9)), "longest": s.time(1.5*s.riseTime() + 2*s.resolution)}
}

func proposeLateSettling(roles boundRoles) values {
	s := roles.channels["signal"]
	c := follow(s, roles.channels["setpoint"])
	return values{"band": size(c.band), "within": s.time(c.allowance()), "watch": s.time(c.plateau)}
}

func proposeSteadyStateError(roles boundRoles) values {
	s := roles.channels["signal"]
	c := follow(s, roles.channels["setpoint"])
	return values{"tolerance": size(c.band), "settle": s.time(c.allowance()), "hold": s.time(c.plateau / 10)}
}

func proposeRinging(roles boundRoles) values {
	s := roles.channels["signal"]
	swing := max(0.1*s.span(), s.clear())
	return values{"swing": size(swing), "period": s.time(s.period(swing))}
}

func proposeSpike(roles boundRoles) values {
	s := roles.channels["signal"]
	height := max(0.3*s.span(), s.clear())
	return values{"height": size(height), "width": s.time(min(max(2*s.spikeWidth(height), 3*s.row), 30*s.row))}
}

func proposePeak(roles boundRoles) values {
	s := roles.channels["signal"]
	usual := quantile(s.sorted, 0.5)
	if s.digital && usual > s.share(0.5) { // nothing lies above the upper level
		usual = s.base
	}
	reach := max(0.6*(s.highest-usual), s.clear())
	return values{"limit": s.level(usual + reach), "rearm": s.level(usual + reach/2)}
}

func proposeDropout(roles boundRoles) values {
	s := roles.channels["signal"]
	if s.digital && quantile(s.sorted, 0.1) < s.share(0.5) { // it is often low, so only a long gap is a fault
		return values{"floor": s.level(s.share(0.5)), "shortest": s.time(1.5*s.pulseWidth(false) + 2*s.resolution)}
	}
	low, _ := s.usualBand()
	floor := low
	if usual := quantile(s.sorted, 0.1); low <= 0 && usual > s.clear() {
		floor = usual / 4 // a dead sensor most often reads 0
	}
	if fall := s.fallThrough(floor); fall > 0 && fall < s.clear() {
		floor = s.lowest - s.clear() // the signal sinks this low, and does not drop there
	}
	return values{"floor": s.level(floor), "shortest": s.time(s.row)}
}

func proposeStuck(roles boundRoles) values {
	s := roles.channels["signal"]
	return values{"tolerance": "0", "longest": s.time(max(20*s.row, 5*quantile(s.holds(0), 0.95)))}
}

func proposeOutOfBand(roles boundRoles) values {
	s := roles.channels["signal"]
	low, high := s.usualBand()
	return values{"low": s.level(low), "high": s.level(high), "longest": s.time(10 * s.row)}
}

func proposeLateResponse(roles boundRoles) values {
	trigger, response := roles.channels["trigger"], roles.channels["response"]
	deadline := 1.5*responseTime(trigger, response) + 2*response.resolution
	return values{"on": trigger.level(trigger.share(0.5)), "answered": response.level(response.share(0.5)),
		"deadline": response.time(deadline), "quiet": trigger.time(min(max(trigger.riseTime(), 3*trigger.row), 100*trigger.row))}
}

func proposePulseWidth(roles boundRoles) values {
	s := roles.channels["signal"]
	width, glitch := s.pulseWidth(true), "0 s"
	if rise := s.riseTime(); rise > 2*s.row {
		glitch = s.time(min(rise/2, width/4))
	}
	return values{"level": s.level(s.share(0.5)), "shortest": s.time(min(0.7*width, width-s.resolution)),
		"longest": s.time(max(1.4*width, width+2*s.resolution)), "glitch": glitch}
}

// proposeLevel serves both the mean and the RMS.
func proposeLevel(roles boundRoles) values {
	s := roles.channels["signal"]
	window := 100 * s.row
	if s.passesOften(100) { // whole cycles of a wave leave no ripple
		window = s.cycle() * math.Ceil(window/s.cycle())
	}
	proposed := values{"window": s.time(max(min(window, s.end/10), s.row))}
	if level := roles.evaluate("averaged", proposed); level != nil {
		level.sorted = level.overTime()
		_, high := level.usualBand()
		proposed["limit"] = s.level(max(high, quantile(level.sorted, 0.5)+max(s.span()/20, s.noise)))
	}
	return proposed
}

// proposeEdges gives the level and the hysteresis that make pulses of a signal.
func proposeEdges(s *channel) values {
	hysteresis := "0"
	if s.noise > 0 {
		hysteresis = size(0.3 * (s.top - s.base))
	}
	return values{"level": s.level(s.share(0.5)), "hysteresis": hysteresis}
}

func proposeTooMany(roles boundRoles) values {
	s := roles.channels["signal"]
	proposed := proposeEdges(s)
	proposed["window"], proposed["most"] = s.time(2.5*s.cycle()), "4"
	return proposed
}

func proposeFrequency(roles boundRoles) values {
	s := roles.channels["signal"]
	proposed, period := proposeEdges(s), s.cycle()
	room := min(0.1*period+2*s.resolution, 0.6*period)
	proposed["low"], proposed["high"] = size(1/(period+room)), size(1/(period-room))
	return proposed
}

func proposeDutyCycle(roles boundRoles) values {
	s := roles.channels["signal"]
	proposed, duty := proposeEdges(s), 100*s.pulseWidth(true)/s.cycle()
	nearer := max(min(duty, 100-duty), 1e-6) // the way to 0 or 100, which must stay out of range
	room := min(0.2*nearer+200*s.resolution/s.cycle(), 0.8*nearer)
	proposed["low"], proposed["high"] = round(duty-room, room), round(duty+room, room)
	return proposed
}

func proposeEnergy(roles boundRoles) values {
	i := roles.channels["current"]
	largest := max(math.Abs(quantile(i.sorted, 0.002)), math.Abs(quantile(i.sorted, 0.998)))
	proposed := values{"on": size(cmp.Or(max(0.1*largest, 6*i.noise), 1))}
	phases := roles.evaluate("if(falls(abs(current) > on), used)", proposed)
	if phases == nil { // no phase ends within the log
		phases = roles.evaluate("used", proposed)
	}
	if phases != nil && phases.highest > 0 {
		// Noise at the edge of a phase makes others, which take next to nothing.
		first, _ := slices.BinarySearch(phases.sorted, phases.highest/100)
		proposed["limit"] = size(1.25 * cmp.Or(quantile(phases.sorted[first:], 0.5), phases.highest))
	}
	return proposed
}

func proposeNoReturn(roles boundRoles) values {
	s, trigger := roles.channels["signal"], roles.channels["trigger"]
	pause := trigger.pulseWidth(false)
	return values{"on": trigger.level(trigger.share(0.5)), "tolerance": size(max(0.05*s.span(), s.clear())),
		"within": s.time(pause / 2), "hold": s.time(pause / 10)}
}

func proposeBand(roles boundRoles) values {
	s := roles.channels["signal"]
	c := follow(s, roles.channels["setpoint"])
	return values{"tolerance": size(c.band), "slack": s.time(min(max(1.5*c.settling, 2*s.row), c.plateau/5)), "longest": s.time(5 * s.row)}
}

// size writes an amplitude to two digits.
func size(x float64) string { return round(x, x) }

// level writes a value as finely as it takes to tell places in the channel's range apart.
func (c *channel) level(x float64) string { return round(x, max(c.span()/4, c.clear())) }

// round writes x down to the second digit of scale.
func round(x, scale float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(scale))-1)
	return strconv.FormatFloat(math.Round(x/unit)*unit+0, 'g', 12, 64)
}

// time writes seconds to two digits, and as no less than the log resolves.
func (c *channel) time(seconds float64) string {
	seconds = max(seconds, c.resolution)
	for _, unit := range []string{"s", "ms", "us", "ns", "ps"} {
		if seconds >= 0.995 {
			return size(seconds) + " " + unit
		}
		seconds *= 1000
	}
	return size(seconds) + " fs"
}
