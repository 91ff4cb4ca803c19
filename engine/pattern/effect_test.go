package pattern

import "testing"

func TestEffect(t *testing.T) {
	for _, c := range []struct {
		label, guard string
		want         Effect
	}{
		{"x > p", "", Effect{Tightens: true, Strict: true}},
		{"not x <= p", "", Effect{Tightens: true}},
		{"x >= minus * p", "", Effect{Loosens: true}},
		{"x >= twice / 4 - 1", "", Effect{Tightens: true}},
		{"x >= y * p", "", Effect{Loosens: true, Tightens: true}},
		{"x >= 1 / p", "", Effect{Loosens: true, Tightens: true}},
		{"x >= p, y <= p", "", Effect{Loosens: true, Tightens: true}},
		{"x == p", "", Effect{Loosens: true, Tightens: true}},
		{"when(abs(x - y) <= p)", "", Effect{Loosens: true, Size: true}},
		{"abs(x - p) <= 1", "", Effect{Loosens: true, Tightens: true}},
		{"excess >= 0", "", Effect{Tightens: true}},
		{"lowest(x, p) >= 3", "", Effect{Tightens: true, Time: true}},
		{"mean(x, p) >= 3", "", Effect{Loosens: true, Tightens: true, Time: true}},
		{"once(x >= p, 2 s)", "", Effect{Tightens: true}},
		{"count(x >= p) >= 2", "", Effect{Loosens: true, Tightens: true}},
		{"x > 1", "c <= twice", Effect{Loosens: true, Time: true}},
		{"x > 1", "p < c", Effect{Tightens: true, Time: true, Strict: true}},
		{"x > 1", "c < 3", Effect{Strict: true}},
	} {
		p := &Pattern{
			Params: "p = 2, minus = -3, twice = 2 * p", Let: "excess = x - p",
			States: []State{{Label: c.label}}, Transitions: []Transition{{Guard: c.guard}},
		}
		if got := p.Effect("p", Options{}); got != c.want {
			t.Errorf("%s / %s: got %+v, want %+v", c.label, c.guard, got, c.want)
		}
	}
}
