// Makedemo writes the demo's log to the file that it is given.
//
// A cruise control on a roller bench steps between 40 and 80 km/h. It is tuned
// differently for each step up, so some overshoot clearly, some nearly and some
// hardly at all.
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
)

const (
	rowsPerSecond = 10
	cycleSeconds  = 80
	slow, fast    = 40.0, 80.0
	stiffness     = 0.5 // the controller's natural frequency, in rad/s
)

// dampings has one damping ratio for each step up.
var dampings = []float64{0.62, 0.27, 0.51, 0.39, 0.49, 0.33}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: makedemo FILE.csv")
	}
	if err := os.WriteFile(os.Args[1], simulate(), 0o644); err != nil {
		log.Fatal(err)
	}
}

func simulate() []byte {
	const substeps = 10
	const dt = 1.0 / rowsPerSecond / substeps
	noise := rand.New(rand.NewPCG(1, 2))
	out := []byte("time [s],speed [km/h],target [km/h],throttle [%],coolant [°C],gear\n")
	speed, acceleration, coolant := slow, 0.0, 62.0
	for row := range len(dampings) * cycleSeconds * rowsPerSecond {
		second := row / rowsPerSecond
		target, damping, gear := slow, 0.8, "third"
		if phase := second % cycleSeconds; phase >= 25 && phase < 65 {
			target, damping = fast, dampings[second/cycleSeconds]
		}
		if speed > 62 {
			gear = "fourth"
		}
		throttle := min(max(0.35*speed+5*acceleration, 0), 100)
		out = fmt.Appendf(out, "%.1f,%.2f,%.0f,%.1f,%.1f,%s\n",
			float64(row)/rowsPerSecond, speed+0.15*noise.NormFloat64(), target, throttle, coolant, gear)
		for range substeps {
			acceleration += dt * (stiffness*stiffness*(target-speed) - 2*damping*stiffness*acceleration)
			speed += dt * acceleration
			coolant += dt * (82 + throttle/3 - coolant) / 90
		}
	}
	return out
}
