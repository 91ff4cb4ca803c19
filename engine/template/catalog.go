package template

import (
	"math"

	"zonescope/engine/pattern"
)

// entry is what a template has besides its file.
type entry struct {
	name, title string
	sketch      Sketch
	propose     func(boundRoles) values
}

var (
	stepUp      = line(0, 20, 40, 20, 50, 80, 100, 80)
	setpointUp  = line(0, 15, 18, 15, 18, 62, 100, 62)
	overshoot   = response(18, 15, 62, 0.055, 0.16)
	ringing     = response(15, 15, 55, 0.035, 0.42)
	paperSketch = Sketch{Signal: overshoot, Reference: setpointUp, From: 10, To: 28}
)

var catalog = []entry{
	{"step_up", "Step up", Sketch{Signal: stepUp, From: 40, To: 65}, proposeStep},
	{"step_down", "Step down", Sketch{Signal: mirror(stepUp), From: 40, To: 65}, proposeStep},
	{"overshoot", "Overshoot", Sketch{overshoot, setpointUp, []float64{68}, 31, 46}, proposeOvershoot},
	{"undershoot", "Undershoot", Sketch{mirror(overshoot), mirror(setpointUp), []float64{32}, 31, 46}, proposeOvershoot},
	{"slow_rise", "Slow rise", Sketch{line(0, 12, 15, 12, 85, 88, 100, 88), nil, []float64{22, 78}, 24, 76}, proposeSlowRise},
	{"late_settling", "Late settling", Sketch{response(18, 15, 62, 0.03, 0.27), setpointUp, []float64{54, 70}, 18, 70}, proposeLateSettling},
	{"steady_state_error", "Steady-state error", Sketch{response(18, 15, 44, 0.2, 0.2), setpointUp, nil, 50, 100}, proposeSteadyStateError},
	{"ringing", "Ringing", Sketch{Signal: ringing, From: 15, To: 62}, proposeRinging},
	{"spike", "Spike", Sketch{Signal: line(0, 25, 46, 25, 50, 90, 54, 25, 100, 25), From: 44, To: 56}, proposeSpike},
	{"peak", "Peak above a limit", Sketch{line(0, 20, 25, 28, 42, 72, 52, 88, 62, 70, 78, 30, 100, 22), nil, []float64{66}, 39, 64}, proposePeak},
	{"dropout", "Dropout", Sketch{line(0, 70, 20, 76, 40, 70, 40, 10, 62, 10, 62, 72, 82, 77, 100, 70), nil, []float64{28}, 40, 62}, proposeDropout},
	{"stuck_sensor", "Stuck sensor", Sketch{Signal: line(0, 40, 7, 62, 13, 35, 20, 70, 26, 44, 32, 58, 74, 58, 80, 30, 87, 66, 93, 38, 100, 55), From: 32, To: 74}, proposeStuck},
	{"out_of_band", "Out of band for too long", Sketch{line(0, 45, 10, 50, 15, 76, 20, 46, 34, 42, 44, 82, 76, 86, 86, 48, 100, 44), nil, []float64{25, 66}, 40, 81}, proposeOutOfBand},
	{"late_response", "Late response", Sketch{line(0, 10, 68, 10, 74, 45, 100, 45), line(0, 58, 20, 58, 20, 90, 100, 90), nil, 20, 71}, proposeLateResponse},
	{"pulse_width", "Pulse too short or long", Sketch{Signal: line(0, 20, 8, 20, 8, 80, 28, 80, 28, 20, 47, 20, 47, 80, 53, 80, 53, 20, 72, 20, 72, 80, 92, 80, 92, 20, 100, 20), From: 45, To: 55}, proposePulseWidth},
	{"mean_over_limit", "Mean over a limit", Sketch{wave(1.1, between(40, 72, 66, 34), always(14)), nil, []float64{54}, 46, 76}, proposeLevel},
	{"rms_over_limit", "RMS over a limit", Sketch{wave(0.8, always(50), between(40, 72, 40, 16)), nil, []float64{70}, 46, 76}, proposeLevel},
	{"too_many", "Too many in a time", Sketch{Signal: pulses(3, 8, 44, 51, 58, 65, 72), From: 44, To: 76}, proposeTooMany},
	{"frequency", "Frequency out of range", Sketch{Signal: pulses(4, 4, 20, 36, 52, 60, 68, 76, 92), From: 52, To: 76}, proposeFrequency},
	{"duty_cycle", "Duty cycle out of range", Sketch{Signal: line(0, 20, 4, 20, 4, 80, 16, 80, 16, 20, 28, 20, 28, 80, 40, 80, 40, 20, 52, 20, 52, 80, 73, 80, 73, 20, 76, 20, 76, 80, 88, 80, 88, 20, 100, 20), From: 52, To: 76}, proposeDutyCycle},
	{"phase_energy", "Energy of a phase", Sketch{line(0, 15, 8, 15, 30, 50, 30, 15, 44, 15, 90, 88, 90, 15, 100, 15), line(0, 8, 8, 8, 8, 30, 30, 30, 30, 8, 44, 8, 44, 30, 90, 30, 90, 8, 100, 8), []float64{66}, 44, 90}, proposeEnergy},
	{"no_return", "No return", Sketch{line(0, 82, 22, 82, 26, 42, 44, 42, 52, 62, 100, 64), line(0, 8, 22, 8, 22, 28, 44, 28, 44, 8, 100, 8), []float64{76}, 62, 90}, proposeNoReturn},
	{"leaves_band", "Leaves its band", Sketch{line(0, 22, 18, 20, 42, 72, 52, 68, 58, 44, 68, 44, 74, 70, 100, 28), line(0, 20, 14, 20, 38, 70, 74, 70, 100, 24), nil, 55, 71}, proposeBand},
	{"paper_example", "Paper: running example", Sketch{line(0, 20, 30, 20, 30, 58, 62, 58, 62, 85, 100, 85), nil, []float64{10, 32}, 14, 55}, nil},
	{"paper_overshoot", "Paper: Overshoot", paperSketch, nil},
	{"paper_overshoot_unbounded", "Paper: unbounded", paperSketch, nil},
	{"paper_ringing", "Paper: Ringing", Sketch{Signal: ringing, From: 15, To: 46}, nil},
}

// line takes x and y in turn.
func line(xy ...float64) (points []pattern.Point) {
	for i := 0; i < len(xy); i += 2 {
		points = append(points, pattern.Point{X: xy[i], Y: xy[i+1]})
	}
	return points
}

// pulses are of one width, and begin at the starts.
func pulses(width float64, starts ...float64) []pattern.Point {
	points := line(0, 20)
	for _, x := range starts {
		points = append(points, line(x, 20, x, 80, x+width, 80, x+width, 20)...)
	}
	return append(points, line(100, 20)...)
}

// wave is a sine whose centre and size depend on x.
func wave(frequency float64, centre, size func(x float64) float64) (points []pattern.Point) {
	for x := 0.0; x <= 100; x++ {
		points = append(points, pattern.Point{X: x, Y: centre(x) + size(x)*math.Sin(frequency*x)})
	}
	return points
}

func always(y float64) func(float64) float64 { return between(0, 0, y, y) }

func between(from, to, inside, outside float64) func(float64) float64 {
	return func(x float64) float64 {
		if from <= x && x < to {
			return inside
		}
		return outside
	}
}

func mirror(points []pattern.Point) (mirrored []pattern.Point) {
	for _, p := range points {
		mirrored = append(mirrored, pattern.Point{X: p.X, Y: 100 - p.Y})
	}
	return mirrored
}

// response is a damped swing from one level to another, which starts at x = start.
func response(start, from, to, decay, frequency float64) []pattern.Point {
	points := line(0, from)
	for t := 0.0; start+t <= 100; t++ {
		left := math.Exp(-decay*t) * (math.Cos(frequency*t) + decay/frequency*math.Sin(frequency*t))
		points = append(points, pattern.Point{X: start + t, Y: to - (to-from)*left})
	}
	return points
}
