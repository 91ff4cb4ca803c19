package templates_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/engine/template"
	"zonescope/io/templates"
)

const (
	rowsPerSecond = 100
	deviation     = 0.1 // of the noise
)

// scenario is a bench that repeats a cycle, now and then with a fault.
type scenario struct {
	template string
	set      map[string]string
	cycle    float64 // seconds
	// wave gives the template's roles, in their order, at a time within a cycle.
	// Noise is to be added to what is measured.
	wave func(t, noise float64, faulty bool) (a, b float64)
	// An event has this margin, or its deciding state lasts this long, give or take.
	margin, lasts, within float64
}

func either(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}

func during(t, from, length float64) bool { return t >= from-1e-9 && t < from+length-1e-9 }

// ramp goes from 0 to 1.
func ramp(t, from, length float64) float64 { return min(max((t-from)/length, 0), 1) }

// bump goes from 0 to 1 and back.
func bump(t, from, length float64) float64 {
	return (1 - math.Cos(2*math.Pi*ramp(t, from, length))) / 2
}

// loop is a set point that is 50 from 1 s to 11 s and otherwise 20, and a signal that follows it.
func loop(t float64) (value, setpoint float64) {
	return 20 + 30*(ramp(t, 1, 1)-ramp(t, 11, 1)), either(during(t, 1, 10), 50, 20)
}

func withLoop(fault func(t float64) float64) func(t, noise float64, faulty bool) (a, b float64) {
	return func(t, noise float64, faulty bool) (float64, float64) {
		value, setpoint := loop(t)
		return value + noise + either(faulty, fault(t), 0), setpoint
	}
}

func withFault(base float64, fault func(t float64) float64) func(t, noise float64, faulty bool) (a, b float64) {
	return func(t, noise float64, faulty bool) (float64, float64) {
		return base + noise + either(faulty, fault(t), 0), 0
	}
}

func pulses(faultyWidth float64) func(t, noise float64, faulty bool) (a, b float64) {
	return func(t, noise float64, faulty bool) (float64, float64) {
		return 5*(ramp(t, 0.2, 0.2)-ramp(t, 0.2+either(faulty, faultyWidth, 1), 0.2)) + noise, 0
	}
}

var scenarios = []scenario{
	{template: "step_up", cycle: 8, margin: 5, within: 0.6,
		wave: withFault(20, func(t float64) float64 { return 15 * (ramp(t, 1, 0.8) - ramp(t, 4, 0.8)) })},
	{template: "step_down", cycle: 8, margin: 5, within: 0.6,
		wave: withFault(20, func(t float64) float64 { return -15 * (ramp(t, 1, 0.8) - ramp(t, 4, 0.8)) })},
	{template: "overshoot", cycle: 20, margin: 6, within: 0.5, set: map[string]string{"within": "60 s"},
		wave: withLoop(func(t float64) float64 { return 8 * bump(t, 2, 3) })},
	{template: "undershoot", cycle: 20, margin: 6, within: 0.5,
		wave: withLoop(func(t float64) float64 { return -8 * bump(t, 12, 3) })},
	{template: "slow_rise", cycle: 6, lasts: 2.4, within: 0.05, wave: func(t, noise float64, faulty bool) (float64, float64) {
		return 100*(ramp(t, 0.5, either(faulty, 3, 0.5))-ramp(t, 5, 0.5)) + noise, 0
	}},
	{template: "late_settling", cycle: 20, lasts: 7, within: 0.05,
		wave: withLoop(func(t float64) float64 { return either(during(t, 2, 6), 6*math.Cos(2*math.Pi*t), 0) })},
	{template: "steady_state_error", cycle: 20, margin: 2, within: 0.5,
		wave: withLoop(func(t float64) float64 { return either(during(t, 2, 9), -4, 0) })},
	{template: "ringing", cycle: 7, margin: 4.9, within: 0.6, // the second and third cycle do best, and their last swing is 9.9
		wave: withFault(20, func(t float64) float64 {
			return either(during(t, 1, 4), 10*math.Exp(-(t-1)*0.284)*math.Sin(2*math.Pi*t), 0)
		})},
	{template: "spike", cycle: 0.4, margin: 15, within: 0.6,
		wave: withFault(20, func(t float64) float64 { return 25 * bump(t, 0.1, 0.04) })},
	{template: "spike", cycle: 0.4, margin: 15, within: 0.6,
		wave: withFault(20, func(t float64) float64 { return either(during(t, 0.1, 0.01), -25, 0) })},
	{template: "peak", cycle: 4, margin: 5, within: 0.5, wave: withFault(70, func(t float64) float64 { return 25 * bump(t, 0.5, 3) })},
	{template: "dropout", cycle: 1, lasts: 0.3, within: 1e-6,
		wave: withFault(20, func(t float64) float64 { return either(during(t, 0.5, 0.3), -20, 0) })},
	{template: "dropout", cycle: 1, lasts: 0.3, within: 1e-6,
		wave: withFault(20, func(t float64) float64 { return either(during(t, 0.5, 0.3), math.NaN(), 0) })},
	{template: "stuck_sensor", cycle: 4, lasts: 3.5, within: 1e-6, wave: func(t, noise float64, faulty bool) (float64, float64) {
		return either(faulty && during(t, 0.2, 3.5), 20, 20+noise), 0
	}},
	{template: "out_of_band", cycle: 4, margin: 5, within: 0.5, wave: func(t, noise float64, faulty bool) (float64, float64) {
		return 50 + noise + either(faulty && during(t, 1, 2.8), 45, 0), 0
	}},
	{template: "late_response", cycle: 5, lasts: 2.5, within: 0.05, set: map[string]string{"on": "2.5", "answered": "5"},
		wave: func(t, noise float64, faulty bool) (float64, float64) {
			return either(during(t, 0.5, 0.05), 5, 0) - noise, 10*(ramp(t, either(faulty, 2.9, 0.7), 0.2)-ramp(t, 4, 0.2)) + noise
		}},
	{template: "late_response", cycle: 5, lasts: 5, within: 0.01, set: map[string]string{"on": "2.5", "answered": "5"},
		wave: func(t, noise float64, faulty bool) (float64, float64) { // a bouncing trigger, and no response at all
			return either(during(t, 0.5, 0.01) || during(t, 0.52, 1), 5, 0), either(!faulty && during(t, 0.7, 2), 10, 0) + noise
		}},
	{template: "pulse_width", cycle: 4, lasts: 0.3, within: 0.03, set: map[string]string{"level": "2.5", "glitch": "50 ms"}, wave: pulses(0.3)},
	{template: "pulse_width", cycle: 4, lasts: 3, within: 0.03, set: map[string]string{"level": "2.5", "glitch": "50 ms"}, wave: pulses(3)},
	{template: "mean_over_limit", cycle: 5, margin: 5, within: 0.1,
		wave: withFault(60, func(t float64) float64 { return 15 * (ramp(t, 0.5, 1) - ramp(t, 2.6, 0.5)) })},
	{template: "rms_over_limit", cycle: 5, margin: 120/math.Sqrt2 - 70, within: 0.1, wave: func(t, noise float64, faulty bool) (float64, float64) {
		return either(faulty && during(t, 1, 1.5), 120, 90)*math.Cos(2*math.Pi*10*t) + noise, 0 // the peaks are always above the limit
	}},
	{template: "too_many", cycle: 16, margin: 2, within: 0, set: map[string]string{"level": "2.5", "hysteresis": "1", "window": "3 s"},
		wave: train(func(t float64, faulty bool) (period, duty float64) {
			return either(faulty && during(t, 2, 2), 0.4, 2), 0.25
		})},
	{template: "frequency", cycle: 6, margin: 0.9, within: 0.1, set: map[string]string{"level": "2.5", "hysteresis": "1"},
		wave: train(func(t float64, faulty bool) (period, duty float64) {
			return either(faulty && during(t, 1, 2), 0.5, 1), 0.5
		})},
	{template: "frequency", cycle: 6, margin: 0.9 - 1.0/3, within: 0.02, set: map[string]string{"level": "2.5", "hysteresis": "1"},
		wave: train(func(t float64, faulty bool) (period, duty float64) {
			return 1, either(faulty && during(t, 1, 2), 0, 0.5)
		})},
	{template: "duty_cycle", cycle: 6, margin: 15, within: 2.5, set: map[string]string{"level": "2.5", "hysteresis": "1"},
		wave: train(func(t float64, faulty bool) (period, duty float64) {
			return 1, either(faulty && during(t, 1, 2), 0.75, 0.5)
		})},
	{template: "phase_energy", cycle: 10, margin: 400, within: 15, set: map[string]string{"on": "1"},
		wave: func(t, noise float64, faulty bool) (float64, float64) {
			return either(during(t, 1, either(faulty, 4, 2.5)), -10, 0) + noise, 100
		}},
	{template: "no_return", cycle: 6, margin: 2, within: 0.4, wave: func(t, noise float64, faulty bool) (float64, float64) {
		sag := 10 * (ramp(t, 1, 0.1) - either(faulty, 0.6, 1)*ramp(t, 2, 0.5) - either(faulty, 0.4, 0)*ramp(t, 5.8, 0.1))
		return 50 - sag + noise, either(during(t, 1, 1), 1, 0)
	}},
	{template: "leaves_band", cycle: 20, margin: 3, within: 0.4, // the signal lags each step by a second, which is allowed
		wave: withLoop(func(t float64) float64 { return either(during(t, 4, 3), -5, 0) })},
}

// train is pulses from 0 to 5 with edges of 40 ms. Shape gives their period and duty cycle.
func train(shape func(t float64, faulty bool) (period, duty float64)) func(t, noise float64, faulty bool) (a, b float64) {
	return func(t, noise float64, faulty bool) (float64, float64) {
		period, duty := shape(t, faulty)
		phase := math.Mod(t+1e-9, period)
		return 5*(ramp(phase, 0, 0.04)-ramp(phase, duty*period, 0.04)) + noise, 0
	}
}

func find(t testing.TB, name string) template.Template {
	t.Helper()
	found, ok := templates.Find(name)
	if !ok {
		t.Fatalf("there is no template %s", name)
	}
	return found
}

// simulate makes a log whose channels are called as the template's roles.
func (s scenario) simulate(t testing.TB, cycles int, seed uint64, faulty func(cycle int) bool) *signal.Log {
	const row = signal.Time(1e9 / rowsPerSecond)
	random, perCycle := rand.New(rand.NewPCG(seed, 0)), int(math.Round(s.cycle*rowsPerSecond))
	var stamps []signal.Time
	var columns [2][]float64
	for i := range cycles * perCycle {
		a, b := s.wave(float64(i%perCycle)/rowsPerSecond, deviation*random.NormFloat64(), faulty(i/perCycle))
		stamps, columns[0], columns[1] = append(stamps, signal.Time(i)*row), append(columns[0], a), append(columns[1], b)
	}
	var header signal.Header
	var series []signal.Series
	for i, role := range find(t, s.template).Roles {
		header.Channels = append(header.Channels, signal.Channel{Name: role})
		series = append(series, signal.Series{Stamps: stamps, Values: columns[i]})
	}
	return signal.NewLog(header, signal.Span{To: signal.Time(len(stamps)) * row}, series)
}

func events(t testing.TB, tpl template.Template, log *signal.Log, o pattern.Options) []survey.Event {
	t.Helper()
	program, err := pattern.Compile(tpl.Pattern, log.Header, o)
	if err != nil {
		t.Fatal(err)
	}
	found, err := survey.Events(t.Context(), program, log, survey.EventOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// lasted is how long an event's best run stays in the deciding state.
func lasted(tpl template.Template, log *signal.Log, event survey.Event) (seconds float64) {
	for _, stay := range event.Best.Run {
		if tpl.Pattern.States[stay.Location].Name == tpl.Pattern.Deciding {
			seconds += log.Tick.Seconds(stay.Length())
		}
	}
	return seconds
}

// The first two faults are in neighbouring cycles.
var planted = []int{4, 5, 13}

const cycles = 20

func isPlanted(cycle int) bool { return slices.Contains(planted, cycle%cycles) }
func never(int) bool           { return false }

// checkPlaces wants one event for each planted fault, whose best match ends in that cycle.
func (s scenario) checkPlaces(t *testing.T, log *signal.Log, found []survey.Event, values map[string]string) {
	t.Helper()
	if len(found) != len(planted) {
		t.Errorf("%d events with %v, want %d", len(found), values, len(planted))
		return
	}
	for i, event := range found {
		if last := event.Best.Run[len(event.Best.Run)-1]; int(log.Tick.Seconds(last.From)/s.cycle) != planted[i] {
			t.Errorf("with %v, event %d is at %v, not in cycle %d", values, i, event.Span, planted[i])
		}
	}
}

func TestTemplatesFindPlantedFaults(t *testing.T) {
	for _, s := range scenarios {
		t.Run(s.template, func(t *testing.T) {
			tpl, o := find(t, s.template), pattern.Options{Set: s.set}
			for seed := range uint64(3) {
				if found := events(t, tpl, s.simulate(t, cycles, seed, never), o); len(found) > 0 {
					t.Errorf("%d events in a clean run, the first at %v", len(found), found[0].Span)
				}
				log := s.simulate(t, cycles, seed, isPlanted)
				found := events(t, tpl, log, o)
				s.checkPlaces(t, log, found, s.set)
				for _, event := range found {
					got, want := event.Best.Score, s.margin
					if tpl.Pattern.Deciding != "" {
						got, want = lasted(tpl, log, event), s.lasts
					}
					if math.Abs(got-want) > s.within {
						t.Errorf("the event at %v measures %g, want %g ± %g", event.Span, got, want, s.within)
					}
				}
			}
		})
	}
}

func TestProposalsTellFaultsFromCleanRuns(t *testing.T) {
	for _, s := range scenarios {
		t.Run(s.template, func(t *testing.T) {
			tpl := find(t, s.template)
			for _, faulty := range []func(int) bool{isPlanted, never} {
				log := s.simulate(t, cycles, 1, faulty)
				values, err := tpl.Propose(t.Context(), log, nil)
				if err != nil || len(values) != len(tpl.Pattern.Parameters()) {
					t.Fatalf("proposed %v, %v", values, err)
				}
				if found := events(t, tpl, log, pattern.Options{Set: values}); faulty(planted[0]) {
					s.checkPlaces(t, log, found, values)
				} else if len(found) > 0 {
					t.Errorf("%d events in a clean run with %v", len(found), values)
				}
			}
		})
	}
}

func TestATroughIsNoDropout(t *testing.T) {
	s := scenario{template: "dropout", cycle: 10, wave: withFault(20, func(t float64) float64 { return -19 * bump(t, 1, 3) })}
	tpl, log := find(t, s.template), s.simulate(t, cycles, 1, isPlanted)
	values, err := tpl.Propose(t.Context(), log, nil)
	if found := events(t, tpl, log, pattern.Options{Set: values}); err != nil || len(found) > 0 {
		t.Errorf("%d events with %v: %v", len(found), values, err)
	}
}

func BenchmarkMillionRows(b *testing.B) {
	for _, s := range scenarios {
		b.Run(s.template, func(b *testing.B) {
			tpl, log := find(b, s.template), s.simulate(b, int(1e6/rowsPerSecond/s.cycle), 1, isPlanted)
			for b.Loop() {
				b.ReportMetric(float64(len(events(b, tpl, log, pattern.Options{Set: s.set}))), "events")
			}
		})
	}
}
