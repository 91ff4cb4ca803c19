package panetest

import (
	"fmt"
	"math/rand/v2"

	"zonescope/engine/pattern"
)

// Ringing is the benchmark pattern of that name, without positions.
func Ringing() *pattern.Pattern {
	const guard = "cycle < 20, total < 80"
	return &pattern.Pattern{
		Name: "ringing",
		States: []pattern.State{
			{Name: "rise", Initial: true, Label: "v - delay(v, 10) > 10"}, {Name: "crest"},
			{Name: "fall", Label: "v - delay(v, 10) < -10"}, {Name: "trough"}, {Name: "done", Accepting: true},
		},
		Transitions: []pattern.Transition{
			{From: 0, To: 1, Guard: guard}, {From: 1, To: 2, Guard: guard}, {From: 2, To: 3, Guard: guard, Reset: "cycle"},
			{From: 3, To: 0, Guard: guard}, {From: 2, To: 4, Guard: guard},
		},
	}
}

// RandomPattern is a chain of states, without positions, and half as many transitions
// again: loops, ways back, short cuts and doubles.
func RandomPattern(seed uint64, states int) *pattern.Pattern {
	r := rand.New(rand.NewPCG(seed, 0))
	pick := func(texts ...string) string { return texts[r.IntN(len(texts))] }
	p := &pattern.Pattern{}
	connect := func(from, to int) {
		p.Transitions = append(p.Transitions, pattern.Transition{
			From: from, To: min(max(to, 0), states-1),
			Guard: pick("", "c < 10", "20 ms <= d <= 2 s", "c < 20, total < 80"), Reset: pick("", "", "c"),
		})
	}
	for i := range states {
		p.States = append(p.States, pattern.State{
			Name: fmt.Sprint("phase", i), Initial: i == 0, Accepting: i == states-1,
			Label: pick("", "v > 3", "v_ref > 35, abs(v - v_ref) > 10", "v - delay(v, 10) < -10"),
		})
		if i > 0 {
			connect(i-1, i)
		}
	}
	for range states / 2 {
		from := r.IntN(states)
		connect(from, from+r.IntN(7)-3)
	}
	return p
}
