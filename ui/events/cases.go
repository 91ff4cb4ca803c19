package events

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/charts"
	"zonescope/internal/pane/table"
	"zonescope/internal/requirement"
	"zonescope/internal/runner"
	"zonescope/internal/wording"
)

// SetCases lists the cases of a requirement in the place of events, under their summary.
func (t *Table) SetCases(cases *charts.Cases, s charts.CaseSummary) {
	if t.cases == nil || t.cases.Requirement != cases.Requirement {
		t.whys.known = map[whyKey]string{}
	}
	t.events, t.closest, t.cases = nil, nil, cases
	t.clock = present.NewClock(cases.Log.Header, cases.Log.Span)
	const longest = 240 // letters, so that the table keeps some room
	if why := []rune(s.Why); len(why) > longest {
		s.Why = string(why[:longest]) + "…"
	}
	t.summary.paragraphs = [][]styledText{{
		{text: s.Verdict + "  ", style: fyne.TextStyle{Bold: true}, ink: s.Outcome.Color},
		{text: s.Counts + "  ", ink: usualInk},
		{text: s.Why, ink: table.Muted},
	}}
	t.message.SetText("")
	t.OfferShortest(0)
	t.update()
}

// SetOpenCase highlights a case, or none for nil.
func (t *Table) SetOpenCase(open *charts.OpenCase) {
	same := open != nil && t.open != nil && open.From == t.open.From && open.Case.Sentence == t.open.Case.Sentence
	t.open = open
	if !same {
		t.reselect()
	}
}

func (t *Table) caseRows() *rows {
	cs, clock := t.cases, t.clock
	duration := func(d signal.Time) string { return clock.Duration(requirement.Round(d)) }
	moment := func(at signal.Time) string { return t.moment(requirement.Round(at)) }
	columns := []column{verdictColumn(cs)}
	if len(cs.Requirement.Sentences) > 1 {
		columns = append(columns, column{
			Column: table.Column{Title: "Sentence", Trailing: true}, key: "sentence",
			rank: func(i int) rank { return rank{number: float64(cs.List[i].Sentence)} },
			cell: func(i int) table.Cell { return table.Cell{Text: present.Number(float64(cs.List[i].Sentence + 1))} },
		})
	}
	columns = append(columns,
		timeColumn(startKey, "From", func(i int) signal.Time { return cs.List[i].From }, moment),
		timeColumn("end", "To", func(i int) signal.Time { return cs.List[i].To }, moment))
	if cs.HasTook() {
		columns = append(columns, column{
			Column: table.Column{Title: "Took", Trailing: true}, key: "took", highestFirst: true,
			rank: func(i int) rank { return rank{blank: cs.List[i].Took < 0, time: cs.List[i].Took} },
			cell: func(i int) (cell table.Cell) {
				if took := cs.List[i].Took; took >= 0 {
					cell.Text = duration(took)
				}
				return cell
			},
		})
	}
	columns = append(columns, column{
		Column: table.Column{Title: "Margin", Trailing: true}, key: "case margin",
		rank: func(i int) rank { return rank{blank: math.IsNaN(cs.List[i].Margin), number: cs.List[i].Margin} },
		cell: func(i int) table.Cell {
			return table.Cell{Text: marginOf(cs.List[i]), Ink: cs.Findings[i].Outcome.Color}
		},
	})
	event := func(i int) survey.Event { return survey.Event{Span: cs.Findings[i].Span} }
	_, note := t.remarkColumns(len(cs.List), event)
	why := verdictColumn(cs) // the sentences are too costly to sort by
	why.Column, why.key = table.Column{Title: "Why", Least: 110}, "why"
	why.cell = func(i int) table.Cell {
		if found := cs.Findings[i]; found.Outcome == charts.Waived && t.waiver != nil {
			return table.Cell{Text: t.waiver(found.Span), Ink: found.Outcome.Color}
		}
		return table.Cell{Text: t.whys.of(cs, i, t.axis != nil && t.axis.Wall())}
	}
	return &rows{
		findings: cs.Findings, columns: append(slices.Concat(columns, note), why),
		pick: func(i int) {
			t.SetOpenCase(cs.Open(i))
			if latest := t.cases; latest != nil && latest.IndexOf(cs.List[i]) >= 0 { // the rows on show may be earlier ones
				t.OnPickCase(latest.IndexOf(cs.List[i]))
			}
		},
		menu: func(i int) []*fyne.MenuItem { return t.caseMenu(cs.Findings[i]) },
		selected: func() int {
			if t.open == nil {
				return -1
			}
			return cs.IndexOf(t.open.Case)
		},
	}
}

func marginOf(c requirement.Case) string {
	return wording.Margin(c.Margin, c.Unit())
}

func verdictColumn(cs *charts.Cases) column {
	return column{
		Column: table.Column{Title: "Verdict"}, key: "verdict", highestFirst: true,
		rank: func(i int) rank { return rank{number: float64(cs.Findings[i].Outcome)} },
		cell: func(i int) table.Cell {
			outcome := cs.Findings[i].Outcome
			return table.Cell{Text: outcome.String(), Bold: outcome == charts.Failed, Ink: outcome.Color}
		},
	}
}

// whys works out in the background why the cases in sight came out as they did, as that reads rows of the log.
type whys struct {
	known      map[whyKey]string
	wanted     []int // indices of cases, the latest last
	cases      *charts.Cases
	busy, wall bool

	do      func(func())
	arrived func()
}

// A whyKey tells a case from the others of its requirement, and from its own earlier states.
type whyKey struct {
	signal.Span
	sentence int
	verdict  requirement.Verdict
}

func keyOf(c requirement.Case) whyKey { return whyKey{c.Span, c.Sentence, c.Verdict} }

// of is the why of a case, or a stand-in until that has arrived.
func (w *whys) of(cs *charts.Cases, index int, wall bool) string {
	const inSight = 60
	if wall != w.wall {
		w.wall, w.known = wall, map[whyKey]string{}
	}
	if cs.Findings[index].Outcome == charts.Pending {
		return charts.StillOpen
	}
	if why, known := w.known[keyOf(cs.List[index])]; known {
		return why
	}
	if cs != w.cases {
		w.cases, w.wanted = cs, nil
	}
	w.wanted = append(w.wanted[max(len(w.wanted)-inSight, 0):], index)
	w.work()
	return "…"
}

func (w *whys) work() {
	if w.busy || len(w.wanted) == 0 {
		return
	}
	cs, wanted, known, found := w.cases, w.wanted, w.known, map[whyKey]string{}
	view := cs.View.OnWallClock(w.wall)
	w.busy, w.wanted = true, nil
	for _, i := range wanted {
		if _, have := known[keyOf(cs.List[i])]; !have {
			found[keyOf(cs.List[i])] = ""
		}
	}
	runner.Go("explaining cases", func() error {
		for _, i := range wanted {
			if why, lacking := found[keyOf(cs.List[i])]; lacking && why == "" {
				why, err := view.Why(context.Background(), cs.List[i])
				if err != nil {
					why = err.Error()
				}
				found[keyOf(cs.List[i])] = strings.TrimPrefix(why, view.Opening(cs.List[i])) // the row has the times
			}
		}
		return nil
	}, func(error) {
		w.do(func() {
			maps.Copy(known, found)
			w.busy = false
			w.work()
			w.arrived()
		})
	})
}
