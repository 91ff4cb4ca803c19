package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"

	"zonescope/engine/pattern"
	"zonescope/engine/survey"
	"zonescope/io/report"
)

type findCommand struct {
	subjectArguments
	thresholdFlag
	Format string `enum:"text,jsonl,csv" default:"text" placeholder:"FORMAT" help:"One of text (the default), jsonl, csv."`
}

func (*findCommand) Help() string {
	return `An event is one occurrence of the pattern. It comes with the time that its matches cover, its best worst margin, and the condition that limits that margin.

Examples:

	zonescope-cli find overshoot.dot bench.csv
	zonescope-cli find overshoot.dot bench.csv --threshold -2 --format csv
	zonescope-cli find spike bench.csv --bind signal=pressure --set height=3`
}

func (c *findCommand) run(ctx context.Context, s Streams) error {
	subject, err := c.subject(ctx, s)
	if err != nil {
		return err
	}
	bar := newProgress(s.Err, "Finding events")
	events, err := survey.Events(ctx, subject.Program, subject.Log, survey.EventOptions{Threshold: c.Threshold, Progress: bar.share})
	bar.clear()
	switch {
	case err != nil:
		return err
	case c.Format == "csv":
		return subject.WriteEvents(s.Out, events)
	case c.Format == "jsonl":
		return printJSONEvents(s.Out, subject, events)
	case len(events) == 0:
		return printClosestMiss(ctx, s.Out, subject)
	}
	_, err = fmt.Fprintf(s.Out, "%s%s\n", subject.EventTable(events), report.Count(len(events), "event"))
	return err
}

func printClosestMiss(ctx context.Context, w io.Writer, subject report.Subject) error {
	if _, err := fmt.Fprintln(w, "No events."); err != nil {
		return err
	}
	closest, err := survey.Closest(ctx, subject.Program, subject.Log)
	if closest != nil {
		why := explainer(subject).Verdict(closest)
		_, err = fmt.Fprintf(w, "The closest stretch is %s.\n%s\n", why.Stretch, why.Headline)
	}
	return err
}

type jsonEvent struct {
	From  json.Number     `json:"from"`
	To    json.Number     `json:"to"`
	Score json.RawMessage `json:"score"`
	Start json.Number     `json:"start"`
	End   json.Number     `json:"end"`
	Limit *jsonLimit      `json:"limit,omitempty"`
	// Lasted is the time in the deciding state of a timing pattern.
	Lasted json.Number `json:"lasted,omitempty"`
}

func printJSONEvents(w io.Writer, subject report.Subject, events []survey.Event) error {
	out, words, tick := bufio.NewWriter(w), explainer(subject), subject.Log.Tick
	for _, event := range events {
		best := event.Best
		line := jsonEvent{
			From: jsonTime(tick, event.From), To: jsonTime(tick, event.To), Score: jsonScore(pattern.SupInf, best.Score),
			Start: jsonTime(tick, best.Stretch.From), End: jsonTime(tick, best.Stretch.To), Limit: newJSONLimit(subject.Program, best.Limit),
		}
		if _, length, stayed := words.Deciding(best); stayed {
			line.Lasted = jsonTime(tick, length)
		}
		if err := printJSON(out, line); err != nil {
			return err
		}
	}
	return out.Flush()
}
