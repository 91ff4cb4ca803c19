// Package signaltest simulates logs for tests and benchmarks.
package signaltest

import (
	"math"
	"math/rand/v2"

	"zonescope/engine/signal"
)

// Cruise simulates the cruise control of the paper's benchmarks. The set point
// v_ref alternates between 50 and 20 every 250 s. The speed v follows it as an
// underdamped second-order system, and is read hz times a second through a sensor
// whose noise has the given standard deviation. Equal arguments give equal logs.
func Cruise(rows int, hz, noise float64) *signal.Log {
	const stiffness, damping = 0.05, 0.06
	random := rand.New(rand.NewPCG(1, 0))
	period, half := signal.Nanosecond.FromSeconds(1/hz), 250*signal.Nanosecond.PerSecond()
	substeps := max(1, int(math.Round(10/hz)))
	step := 1 / hz / float64(substeps)

	stamps, v, setPoint := make([]signal.Time, rows), make([]float64, rows), make([]float64, rows)
	speed, acceleration := 20.0, 0.0
	for i := range rows {
		stamps[i] = signal.Time(i) * period
		v[i], setPoint[i] = speed+noise*random.NormFloat64(), float64(50-30*(stamps[i]/half%2))
		for range substeps {
			acceleration += step * (stiffness*(setPoint[i]-speed) - damping*acceleration)
			speed += step * acceleration
		}
	}
	return signal.NewLog(
		signal.Header{Channels: []signal.Channel{{Name: "v"}, {Name: "v_ref"}}},
		signal.Span{To: signal.Time(rows) * period},
		[]signal.Series{{Stamps: stamps, Values: v}, {Stamps: stamps, Values: setPoint}},
	)
}
