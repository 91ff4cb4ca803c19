package cli

import (
	"bufio"
	"cmp"
	"encoding/csv"
	"encoding/json"

	"zonescope/app/internal/checker"
	"zonescope/engine/explain"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/listing"
	"zonescope/internal/runner"
	"zonescope/io/report"
)

const (
	// maxHeldRows is how many rows of a table wait for the widths of its columns. It bounds their memory.
	maxHeldRows = 10_000
	// spareWidth is the room that columns get for later rows when a table cannot wait.
	spareWidth = 4
)

// An eventPrinter prints the events of find as they come. In the formats for
// programs they go out at once. A table waits, so that its columns fit, until it is
// long or the input pauses. Another core words the events while the next ones are sought.
type eventPrinter struct {
	count int
	add   func(survey.Event, *checker.Hole) error
	// writing gives the result of the last [eventPrinter.print], unless that has been taken.
	writing <-chan error
	// holeIn finds a hole that an event rests on.
	holeIn   func(signal.Span) (*checker.Hole, error)
	flushOut func() error
	table    *listing.Aligner // nil in the formats for programs
	begun    bool             // some of the table is out
}

func newEventPrinter(s Streams, format string, subject report.Subject, holeIn func(signal.Span) (*checker.Hole, error)) *eventPrinter {
	w, tick := s.Out, subject.Log.Tick
	p, list := &eventPrinter{holeIn: holeIn}, listing.Events{Pattern: subject.Pattern, Program: subject.Program, Log: subject.Log}
	switch format {
	case "csv":
		columns, out := list.Exact(), csv.NewWriter(w)
		_ = out.Write(columns.Header()) // the writer keeps its error
		p.add = func(event survey.Event, hole *checker.Hole) error {
			if hole != nil { // the columns are fixed
				s.warn("the event from %s s to %s s rests on a hole in %s", tick.Format(event.From), tick.Format(event.To), hole.Channel)
			}
			return out.Write(columns.Row(event))
		}
		p.flushOut = func() error { out.Flush(); return out.Error() }
	case "jsonl":
		words, out := explainer(subject), bufio.NewWriter(w)
		p.add = func(event survey.Event, hole *checker.Hole) error {
			line := newJSONEvent(subject.Program, words, event)
			if hole != nil {
				line.Hole = &jsonHole{hole.Channel, jsonTime(tick, hole.From), jsonTime(tick, hole.To)}
			}
			return printJSON(out, line)
		}
		p.flushOut = out.Flush
	default:
		columns := list.Readable()
		p.table = listing.NewAligner(w)
		p.add = func(event survey.Event, hole *checker.Hole) error {
			if p.table.Held() == 0 && !p.begun {
				p.table.Add(columns.Header())
			}
			row := columns.Row(event)
			if hole != nil {
				row[len(row)-1] += "  (rests on a hole in " + hole.Channel + ")"
			}
			p.table.Add(row)
			return nil
		}
		p.flushOut = p.table.Flush
	}
	return p
}

func (p *eventPrinter) print(events []survey.Event) (err error) {
	holes := make([]*checker.Hole, len(events))
	for i := 0; i < len(events) && err == nil; i++ {
		holes[i], err = p.holeIn(events[i].Span)
	}
	if err = cmp.Or(err, p.wait()); err != nil {
		return err
	}
	p.count += len(events)
	p.writing = runner.Start("printing", func() error { return p.write(events, holes) })
	return nil
}

func (p *eventPrinter) write(events []survey.Event, holes []*checker.Hole) error {
	for i, event := range events {
		if err := p.add(event, holes[i]); err != nil {
			return err
		}
	}
	if p.table != nil && p.table.Held() < maxHeldRows {
		return nil
	}
	return p.writeHeld()
}

// writeHeld writes the rows that are held back. As more may come, it leaves room in the columns.
func (p *eventPrinter) writeHeld() error {
	if p.table != nil && p.table.Held() > 0 && !p.begun {
		p.table.Widen(spareWidth)
		p.begun = true
	}
	return p.flushOut()
}

// wait lets the last [eventPrinter.print] finish.
func (p *eventPrinter) wait() (err error) {
	if p.writing != nil {
		err, p.writing = <-p.writing, nil
	}
	return err
}

// printHeld prints all events so far, when more may come.
func (p *eventPrinter) printHeld() error { return cmp.Or(p.wait(), p.writeHeld()) }

// flush prints the last events.
func (p *eventPrinter) flush() error { return cmp.Or(p.wait(), p.flushOut()) }

type jsonEvent struct {
	From  json.Number     `json:"from"`
	To    json.Number     `json:"to"`
	Score json.RawMessage `json:"score"`
	Start json.Number     `json:"start"`
	End   json.Number     `json:"end"`
	Limit *jsonLimit      `json:"limit,omitempty"`
	// Lasted is the time in the deciding state of a timing pattern.
	Lasted   json.Number     `json:"lasted,omitempty"`
	Measures json.RawMessage `json:"measures,omitempty"`
	// Hole is the part of the event in which a value was merely held, or the first such part.
	Hole *jsonHole `json:"hole,omitempty"`
}

func newJSONEvent(p *pattern.Program, words *explain.Explainer, event survey.Event) jsonEvent {
	best := event.Best
	line := jsonEvent{
		From: jsonTime(p.Tick, event.From), To: jsonTime(p.Tick, event.To), Score: jsonScore(pattern.SupInf, best.Score),
		Start: jsonTime(p.Tick, best.Stretch.From), End: jsonTime(p.Tick, best.Stretch.To), Limit: newJSONLimit(p, best.Limit),
		Measures: jsonMeasures(p.Measures(), event.Measures),
	}
	if _, length, stayed := words.Deciding(best); stayed {
		line.Lasted = jsonTime(p.Tick, length)
	}
	return line
}

// jsonMeasures keeps the measures in their order, which a map would not.
func jsonMeasures(measures []pattern.Measure, values []float64) (object json.RawMessage) {
	for i, measure := range measures {
		name, _ := json.Marshal(measure.Name) // no string fails
		value := jsonValue(values[i])
		if value == nil {
			value = json.RawMessage("null")
		}
		object = append(append(append(append(object, ','), name...), ':'), value...)
	}
	if object != nil {
		object = append(object, '}')
		object[0] = '{'
	}
	return object
}
