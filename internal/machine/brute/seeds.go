package brute

import (
	"flag"
	"math/rand/v2"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/store/storetest"
)

var scale = flag.Int("problems", 1, "try this many times as many random problems")

// Semirings is all four.
var Semirings = []pattern.Semiring{pattern.SupInf, pattern.Boolean, pattern.Tropical, pattern.MaxPlus}

// Case is a random problem, compiled.
type Case struct {
	*Problem
	Program *pattern.Program
	Log     *signal.Log
	Rand    *rand.Rand
}

// ForAll checks a property on count seeded problems, and stops at the first that fails.
// Their logs are cut into small chunks.
func ForAll(t *testing.T, count int, size Size, property func(Case) error) {
	t.Helper()
	if testing.Short() { // as under the race detector, which is ten times as slow
		count = count/8 + 1
	}
	for seed := range count * *scale {
		c := Case{Rand: rand.New(rand.NewPCG(uint64(seed), 0))}
		c.Problem = Random(c.Rand, size)
		var err error
		c.Program, c.Log, err = c.Compile()
		if err == nil {
			c.Log = storetest.Log(c.Log, 1+seed%9+size.Rows/20)
			err = property(c)
		}
		if err != nil {
			t.Fatalf("seed %d: %v\n%v", seed, err, c.Problem)
		}
	}
}
