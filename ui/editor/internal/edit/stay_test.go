package edit

import (
	"testing"

	"zonescope/engine/match"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/panetest"
)

func staying(t *testing.T, p *pattern.Pattern, state int, least, most string) *pattern.Pattern {
	t.Helper()
	next, err := SetStay(p, state, Stay{least, most})
	if err != nil {
		t.Fatal(err)
	}
	return next
}

func timing(p *pattern.Pattern) (texts []string) {
	for _, t := range p.Transitions {
		texts = append(texts, t.Guard+" / "+t.Reset)
	}
	return texts
}

func chain() *pattern.Pattern {
	return &pattern.Pattern{
		States:      []pattern.State{{Name: "low", Label: "v < 1", Initial: true}, {Name: "high", Label: "v > 1"}, {Name: "after", Label: "v < 1"}, {Name: "done", Accepting: true}},
		Transitions: []pattern.Transition{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}},
	}
}

func TestStaysLimitHowLongEachStateLasts(t *testing.T) {
	p := staying(t, staying(t, chain(), 1, "20 ms", "2 s"), 2, "", "1 s")
	const ms = signal.Time(1e6)
	for _, c := range []struct {
		high, after signal.Time
		matches     bool
	}{{19, 500, false}, {20, 500, true}, {2000, 1000, true}, {2001, 500, false}, {2000, 1001, false}} {
		span := signal.Span{To: (5000 + c.high + c.after) * ms}
		log := signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "v"}}}, span,
			[]signal.Series{{Stamps: []signal.Time{0, 5000 * ms, (5000 + c.high) * ms}, Values: []float64{0, 2, 0}}})
		program, err := pattern.Compile(p, log.Header, pattern.Options{})
		if err != nil {
			t.Fatal(err)
		}
		verdict, err := match.Score(t.Context(), program, log, span, match.Options{Semiring: pattern.Boolean})
		if err != nil || verdict.Score > 0 != c.matches {
			t.Errorf("%+v: got %+v, %v", c, verdict, err)
		}
	}
}

func TestAStayThatIsClearedLeavesNoTrace(t *testing.T) {
	p := panetest.Ringing()
	for state := range 4 {
		next := staying(t, staying(t, p, state, "1", ""), state, "20 ms", "2 s")
		expect(t, StayOf(next, state), Stay{"20 ms", "2 s"})
		expect(t, staying(t, next, state, "", ""), p)
	}
}

func TestStaysFollowTheTransitions(t *testing.T) {
	p := staying(t, chain(), 1, "", "2 s")
	expect(t, timing(p), []string{" / stay", "stay <= 2 s / ", " / "})
	expect(t, timing(Connect(Connect(p, 1, 3), 2, 1))[3:], []string{"stay <= 2 s / ", " / stay"})
	expect(t, timing(Connect(p, 1, 1))[3:], []string{"stay <= 2 s / stay"})
	expect(t, timing(Reconnect(p, 0, 0, 2)), []string{" / ", "stay <= 2 s / ", " / "})
	expect(t, timing(Reconnect(p, 1, 0, 2)), []string{" / ", " / ", " / "})
	expect(t, timing(Delete(p, Transition(1))), []string{" / ", " / "})
}

func TestStayLeavesATimerOfThatNameAlone(t *testing.T) {
	p := chain()
	p.Transitions[0].Reset, p.Transitions[2].Guard = "stay", "stay < 9"
	expect(t, timing(staying(t, p, 1, "1", "")), []string{" / stay, stay2", "stay2 >= 1 / ", "stay < 9 / "})
}

func TestUnrelatedEditsKeepAResetThatIsNotYetRead(t *testing.T) {
	p := chain()
	p.Transitions[0].Reset = "stay"
	expect(t, timing(Connect(p, 2, 0))[0], " / stay")
	expect(t, timing(Delete(p, Transition(2)))[0], " / stay")
}

func TestStayRefusals(t *testing.T) {
	p := chain()
	p.Params = "hold = 2 s"
	for _, limit := range []string{"soon", "2 m", "-1", "1, c < 2"} {
		if _, err := SetStay(p, 1, Stay{Most: limit}); err == nil {
			t.Errorf("%q was accepted", limit)
		}
	}
	if _, err := SetStay(p, 3, Stay{Most: "1"}); err == nil {
		t.Error("a state with no way out was given a stay")
	}
	expect(t, StayOf(staying(t, p, 1, "hold", "hold"), 1), Stay{"hold", "hold"})
}
