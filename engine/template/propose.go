package template

import (
	"cmp"
	"context"
	"fmt"
	"math"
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
	playing := cast{}
	for _, role := range t.Roles {
		i, err := pattern.FindChannel(log.Header, cmp.Or(bind[role], role))
		if err != nil {
			return nil, err
		}
		series, err := log.Series(ctx, i)
		if err != nil {
			return nil, err
		}
		if playing[role] = measure(series, log); playing[role] == nil || log.Channels[i].Kind == signal.Text {
			return nil, fmt.Errorf("%s has no numbers: choose another channel for %s", pattern.QuoteName(log.Channels[i].Name), role)
		}
	}
	return t.propose(playing), ctx.Err()
}

// cast has the channel that plays each role.
type cast map[string]*channel

func proposeStep(roles cast) values {
	s := roles["signal"]
	within := max(2*s.riseTime(), 4*s.row)
	return values{"height": size(max(0.5*(s.top-s.base), s.clear())), "within": s.time(within), "hold": s.time(within / 2)}
}

func proposeOvershoot(roles cast) values {
	s := roles["signal"]
	c := follow(s, roles["setpoint"])
	return values{"limit": size(max(0.1*c.step, 5*s.noise)), "step": size(max(0.7*c.step, s.clear())), "within": s.time(c.plateau / 2)}
}

func proposeSlowRise(roles cast) values {
	s := roles["signal"]
	return values{"low": s.level(s.share(0.1)), "high": s.level(s.share(0.9)), "longest": s.time(1.5*s.riseTime() + 2*s.row)}
}

func proposeLateSettling(roles cast) values {
	s := roles["signal"]
	c := follow(s, roles["setpoint"])
	return values{"band": size(c.band), "within": s.time(c.allowance()), "watch": s.time(c.plateau)}
}

func proposeSteadyStateError(roles cast) values {
	s := roles["signal"]
	c := follow(s, roles["setpoint"])
	return values{"tolerance": size(c.band), "settle": s.time(c.allowance()), "hold": s.time(c.plateau / 10)}
}

func proposeRinging(roles cast) values {
	s := roles["signal"]
	swing := max(0.1*s.span(), s.clear())
	return values{"swing": size(swing), "period": s.time(s.period(swing))}
}

func proposeSpike(roles cast) values {
	s := roles["signal"]
	height := max(0.3*s.span(), s.clear())
	return values{"height": size(height), "width": s.time(min(max(2*s.spikeWidth(height), 3*s.row), 30*s.row))}
}

func proposePeak(roles cast) values {
	s := roles["signal"]
	usual := quantile(s.sorted, 0.5)
	reach := max(0.6*(s.highest-usual), s.clear())
	return values{"limit": s.level(usual + reach), "rearm": s.level(usual + reach/2)}
}

func proposeDropout(roles cast) values {
	s := roles["signal"]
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

func proposeStuck(roles cast) values {
	s := roles["signal"]
	return values{"tolerance": "0", "longest": s.time(max(20*s.row, 5*quantile(s.holds(), 0.95)))}
}

func proposeOutOfBand(roles cast) values {
	s := roles["signal"]
	low, high := s.usualBand()
	return values{"low": s.level(low), "high": s.level(high), "longest": s.time(10 * s.row)}
}

func proposeLateResponse(roles cast) values {
	trigger, response := roles["trigger"], roles["response"]
	deadline := 1.5*responseTime(trigger, response) + 2*response.row
	return values{"on": trigger.level(trigger.share(0.5)), "answered": response.level(response.share(0.5)),
		"deadline": response.time(deadline), "quiet": trigger.time(min(max(trigger.riseTime(), 3*trigger.row), 100*trigger.row))}
}

func proposePulseWidth(roles cast) values {
	s := roles["signal"]
	width, glitch := s.pulseWidth(), "0 s"
	if rise := s.riseTime(); rise > 2*s.row {
		glitch = s.time(min(rise/2, width/4))
	}
	return values{"level": s.level(s.share(0.5)), "shortest": s.time(min(0.7*width, width-s.row)),
		"longest": s.time(max(1.4*width, width+2*s.row)), "glitch": glitch}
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

// time writes seconds to two digits, and as at least one row.
func (c *channel) time(seconds float64) string {
	seconds = max(seconds, c.row)
	for _, unit := range []string{"s", "ms", "us", "ns", "ps"} {
		if seconds >= 0.995 {
			return size(seconds) + " " + unit
		}
		seconds *= 1000
	}
	return size(seconds) + " fs"
}
