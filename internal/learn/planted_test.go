package learn

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
)

// curve is a shape over [0, 1) of about the height 1.
type curve struct {
	name string
	at   func(u float64) float64
}

// polyline joins points given as u, value, u, value and so on.
func polyline(points ...float64) func(float64) float64 {
	return func(u float64) float64 {
		i := 2
		for i+2 < len(points) && u > points[i] {
			i += 2
		}
		return points[i-1] + (points[i+1]-points[i-1])*(u-points[i-2])/(points[i]-points[i-2])
	}
}

func bell(u, centre, width float64) float64 { return math.Exp(-square((u - centre) / width)) }

// families are three ways to draw the same five shapes.
var families = [][]curve{{
	{"double dip", func(u float64) float64 { return -bell(u, 0.28, 0.11) - bell(u, 0.72, 0.11) }},
	{"saw", polyline(0, 0, 0.97, 1, 1, 0)},
	{"decay", func(u float64) float64 { return math.Exp(-4 * u) }},
	{"stair", polyline(0, 0, 0.02, 0.5, 0.48, 0.5, 0.5, 1, 0.98, 1, 1, 0)},
	{"ring", func(u float64) float64 { return math.Exp(-3*u) * math.Sin(8*math.Pi*u) }},
}, {
	{"double dip", polyline(0, 0, 0.2, -1, 0.5, -0.2, 0.8, -1, 1, 0)},
	{"saw", func(u float64) float64 { return math.Mod(3*u, 1) }},
	{"decay", func(u float64) float64 { return min(u/0.06, math.Exp(-5*(u-0.06))) }},
	{"stair", polyline(0, 0, 0.1, 0.5, 0.4, 0.5, 0.5, 1, 0.85, 1, 1, 0)},
	{"ring", func(u float64) float64 { return (1 - u) * math.Sin(6*math.Pi*u) }},
}, {
	{"double dip", polyline(0, 0, 0.03, -1, 0.3, -1, 0.33, 0, 0.67, 0, 0.7, -0.7, 0.97, -0.7, 1, 0)},
	{"saw", func(u float64) float64 { return math.Mod(2*u, 1) }},
	{"decay", func(u float64) float64 { return math.Exp(-3*u) - math.Exp(-3) }},
	{"stair", func(u float64) float64 { return math.Floor(2*u+1) / 2 }},
	{"ring", func(u float64) float64 { return math.Exp(-2*u) * math.Sin(10*math.Pi*u) }},
}}

const period = 10_000_000 // ticks between rows

func logOf(channels []signal.Channel, columns ...[]float64) *signal.Log {
	stamps := make([]signal.Time, len(columns[0]))
	for i := range stamps {
		stamps[i] = signal.Time(i) * period
	}
	var series []signal.Series
	for _, values := range columns {
		series = append(series, signal.Series{Stamps: stamps, Values: values, Words: []string{"P", "R", "N", "D"}})
	}
	return signal.NewLog(signal.Header{Channels: channels}, rows(0, len(stamps)), series)
}

func rows(from, to int) signal.Span {
	return signal.Span{From: signal.Time(from) * period, To: signal.Time(to) * period}
}

// planting says how shapes are put into a log. Each is up to a fifth longer, shorter, higher or lower.
type planting struct {
	shapes       []curve
	each, length int
	noise        float64
	seed         uint64
}

func (p planting) log() (*signal.Log, map[string][]signal.Span) {
	const height = 10
	random := rand.New(rand.NewPCG(p.seed, 1))
	vary := func() float64 { return 0.8 + 0.4*random.Float64() }
	var values []float64
	truth := map[string][]signal.Span{}
	for _, n := range random.Perm(p.each * len(p.shapes)) {
		s, length, gain := p.shapes[n%len(p.shapes)], int(float64(p.length)*vary()), vary()
		values = append(values, make([]float64, p.length/2+random.IntN(2*p.length))...)
		truth[s.name] = append(truth[s.name], rows(len(values), len(values)+length))
		for i := range length {
			values = append(values, height*gain*s.at(float64(i)/float64(length)))
		}
	}
	values = append(values, make([]float64, p.length)...)
	for i := range values {
		values[i] += 50 + 2*height*math.Sin(float64(i)/float64(40*p.length)) + height*p.noise*random.NormFloat64()
	}
	return logOf([]signal.Channel{{Name: "pressure", Unit: "bar"}}, values), truth
}

// selected is a shape as someone would select it, with a little before and after.
func selected(s signal.Span) signal.Span {
	return signal.Span{From: s.From - s.Length()/10, To: s.To + s.Length()/10}
}

func events(t testing.TB, log *signal.Log, p *pattern.Pattern, set map[string]string) []survey.Event {
	t.Helper()
	program, err := pattern.Compile(p, log.Header, pattern.Options{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	found, err := survey.Events(t.Context(), program, log, survey.EventOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func learned(t testing.TB, log *signal.Log, e Examples) (*pattern.Pattern, []survey.Event) {
	t.Helper()
	p, err := Learn(t.Context(), log, e)
	if err != nil {
		t.Fatal(err)
	}
	if problems := pattern.Check(p, pattern.CheckOptions{Header: &log.Header}); len(p.States) > 8 || len(problems) > 0 {
		t.Errorf("%d states, and the problems %v", len(p.States), problems)
	}
	return p, events(t, log, p, nil)
}

// hits counts the true spans that have the middle of an event in them. Each counts once.
func hits(found []survey.Event, truth []signal.Span) (n int) {
	for _, span := range truth {
		if slices.ContainsFunc(found, func(e survey.Event) bool { return span.From <= (e.From+e.To)/2 && (e.From+e.To)/2 < span.To }) {
			n++
		}
	}
	return n
}

func f1(found []survey.Event, truth []signal.Span) float64 {
	return 2 * float64(hits(found, truth)) / float64(len(found)+len(truth))
}

func TestWildValuesDoNoHarm(t *testing.T) {
	log, truth := planting{families[0], 20, 100, 0.05, 9}.log()
	series, _ := log.Series(t.Context(), 0)
	series.Values[10], series.Values[20], series.Values[30] = 9.9e37, -9999, math.NaN()
	_, found := learned(t, log, Examples{Like: []signal.Span{selected(truth["stair"][7])}})
	if score := f1(found, truth["stair"]); score < 0.9 {
		t.Errorf("F1 is %.2f", score)
	}
}

func TestPlantedShapes(t *testing.T) {
	for i, shapes := range families {
		log, truth := planting{shapes, 40, 100, 0.05, uint64(i)}.log()
		for _, s := range shapes {
			p, found := learned(t, log, Examples{Like: []signal.Span{selected(truth[s.name][0])}})
			if score := f1(found, truth[s.name]); score < 0.9 {
				t.Errorf("%s of family %d: F1 is %.2f with %d events of\n%+v", s.name, i, score, len(found), p)
			}
		}
	}
}
