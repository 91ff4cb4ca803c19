package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/fit"
	"zonescope/app/internal/spec"
	"zonescope/engine/explain"
	"zonescope/engine/match"
	"zonescope/engine/present"
	"zonescope/internal/campaign"
	"zonescope/io/report"
)

type scoreCommand struct {
	subjectArguments
	spanFlags
	semiringFlag
	Format string `enum:"text,json" default:"text" placeholder:"FORMAT" help:"One of text (the default), json."`
}

func (*scoreCommand) Help() string {
	return `The stretch is the whole log unless --from or --to narrows it. A positive worst margin says by how much the signal could be off and still match; a negative one says by how much it missed.

Examples:

	zonescope-cli score overshoot.dot bench.csv --from 495 --to 503
	zonescope-cli score frost.dot station.csv --from "2024-03-01 04:00" --to "2024-03-01 06:30"`
}

func (c *scoreCommand) run(ctx context.Context, s Streams) error {
	check, err := c.resolve(s, spec.Settings{})
	if err != nil {
		return err
	}
	subject, err := c.subject(ctx, s, check)
	if err != nil {
		return err
	}
	stretch, err := c.span(s, subject.Log)
	if err != nil {
		return err
	}
	if stretch.From < subject.Log.Span.From || stretch.To > subject.Log.Span.To {
		return checker.Outside(subject.Log, stretch)
	}
	noteDenseTotalOn(ctx, s, c.Semiring, subject, stretch)
	verdict, err := match.Score(ctx, subject.Program, subject.Log, stretch, match.Options{Semiring: c.Semiring})
	if err != nil {
		return err
	}
	hole, err := checker.HoleIn(ctx, subject.Log, c.recorded, subject.Program.Channels(), stretch)
	if err != nil {
		return err
	}
	if hole != nil {
		s.warn("the score rests on a hole in %s from %s s to %s s: --stale T takes the held value away", hole.Channel, subject.Log.Tick.Format(hole.From), subject.Log.Tick.Format(hole.To))
	}
	if c.Format == "json" {
		return printJSON(s.Out, newJSONVerdict(subject, verdict))
	}
	_, err = io.WriteString(s.Out, verdictText(subject, verdict))
	return err
}

func explainer(s report.Subject) *explain.Explainer { return explain.New(s.Pattern, s.Program, s.Log) }

func verdictText(subject report.Subject, v *match.Verdict) string {
	words, format := explainer(subject), subject.Log.Tick.Format
	clock, why := words.Clock(), words.Verdict(v)
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n", present.SemiringName(v.Semiring), report.AppendScore(nil, v.Semiring, fit.Rounded(v.Score)))
	fmt.Fprintf(&text, "From %s s to %s s", format(v.Stretch.From), format(v.Stretch.To))
	if clock.HasWall() {
		fmt.Fprintf(&text, " (%s to %s)", clock.Wall(v.Stretch.From, 0), clock.Wall(v.Stretch.To, 0))
	}
	fmt.Fprintf(&text, "\n%s\n", strings.Join(append([]string{why.Headline}, why.Notes...), "\n"))
	if len(v.Run) > 0 {
		run := campaign.Table{Header: []string{"state", "from (s)", "to (s)", "lasts", strings.ToLower(why.WeightTitle)}}
		for i, step := range why.Run {
			run.Rows = append(run.Rows, []string{step.State, format(v.Run[i].From), format(v.Run[i].To), step.Lasts, step.Weight})
		}
		fmt.Fprintf(&text, "\n%s", run)
	}
	return text.String()
}

type jsonVerdict struct {
	Score json.RawMessage `json:"score"`
	From  json.Number     `json:"from"`
	To    json.Number     `json:"to"`
	Run   []jsonStay      `json:"run"`
	Limit *jsonLimit      `json:"limit,omitempty"`
	// Loop names the states of a loop that makes a total infinite.
	Loop []string `json:"loop,omitempty"`
	Why  string   `json:"why"`
}

type jsonStay struct {
	Location string      `json:"location"`
	From     json.Number `json:"from"`
	To       json.Number `json:"to"`
}

func newJSONVerdict(subject report.Subject, v *match.Verdict) jsonVerdict {
	p := subject.Program
	out := jsonVerdict{
		Score: jsonScore(v.Semiring, v.Score), From: jsonTime(p.Tick, v.Stretch.From), To: jsonTime(p.Tick, v.Stretch.To),
		Run: []jsonStay{}, Limit: newJSONLimit(p, v.Limit), Why: explainer(subject).Verdict(v).Headline,
	}
	for _, stay := range v.Run {
		out.Run = append(out.Run, jsonStay{p.Locations[stay.Location].Name, jsonTime(p.Tick, stay.From), jsonTime(p.Tick, stay.To)})
	}
	for _, edge := range v.Loop {
		out.Loop = append(out.Loop, p.Locations[p.Edges[edge].From].Name)
	}
	return out
}
