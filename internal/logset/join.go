package logset

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"zonescope/engine/signal"
	"zonescope/internal/lang/unit"
	"zonescope/io/logfile"
)

// maxPartWarnings bounds the warnings about later parts, of which there may be thousands.
const maxPartWarnings = 20

// joinParts makes one log of the first file and its parts. Expect is as in [logfile.Options].
func (r *Reader) joinParts(ctx context.Context, expect func(signal.Header) []int) (*logfile.File, error) {
	parts, empty, err := r.readParts(ctx, expect)
	if err != nil {
		return nil, err
	}
	header, anew := parts[0].Header, 0
	header.Channels, err = matchChannels(parts)
	if err != nil {
		return nil, err
	}
	for _, p := range parts {
		header.Tick = max(header.Tick, p.Tick)
	}
	err = inFinestTick(&header.Tick, signal.Nanosecond, func(tick signal.Tick) (err error) {
		anew, err = placeParts(parts, tick)
		return err
	})
	if err != nil {
		return nil, err
	}
	file := &logfile.File{Report: reportParts(parts, header, anew, r.path), Complete: true}
	for _, path := range empty {
		file.Warnings = append(file.Warnings, path+": this part has no row, and is left out")
	}
	span := signal.Span{From: file.Sources[0].Span.From, To: file.Sources[len(parts)-1].Span.To}
	whole := &rereading{reader: Reader{set: r.set, path: r.path, options: r.options}, parts: parts}
	file.Final, file.Log = span.To, signal.NewChunkedLog(header, span, func(ctx context.Context, channel int) (signal.Column, error) {
		parts, err := whole.having(ctx, header.Channels[channel].Name)
		if err != nil {
			return signal.Column{}, err
		}
		return joinColumn(ctx, parts, header.Channels[channel], header.Tick)
	})
	return file, nil
}

// rereading reads the parts again if a channel is asked for that was not expected.
type rereading struct {
	sync.Mutex
	reader Reader
	parts  []*part
}

func (r *rereading) having(ctx context.Context, name string) ([]*part, error) {
	r.Lock()
	defer r.Unlock()
	parts := slices.Clone(r.parts)
	r.reader.options.Progress = nil
	for i, p := range parts {
		if _, kept := p.columns[name]; kept || p.indexOf(name) < 0 {
			continue
		}
		again, err := r.reader.readPart(ctx, p.path, nil, nil)
		if err != nil {
			return nil, err
		}
		if again.Rows != p.Rows || again.LastStamp != p.LastStamp || !slices.Equal(again.Channels, p.Channels) {
			return nil, fmt.Errorf("%s: the file has changed since it was opened: open it again", p.path)
		}
		again.span, again.shift, parts[i] = p.span, p.shift, again
	}
	r.parts = parts
	return parts, nil
}

func (p *part) indexOf(name string) int {
	return slices.IndexFunc(p.Channels, func(c signal.Channel) bool { return c.Name == name })
}

// matchChannels lists the channels of all parts. One of the same name must have the same unit in each.
func matchChannels(parts []*part) (channels []signal.Channel, err error) {
	places, firstIn := map[string]int{}, []*part{}
	for k, p := range parts {
		shared := k == 0
		for _, c := range p.Channels {
			i, known := places[c.Name]
			if !known {
				places[c.Name], channels, firstIn = len(channels), append(channels, c), append(firstIn, p)
				continue
			}
			earlier := channels[i]
			names, agree := earlier.Names.Merge(c.Names)
			channels[i].Names, shared = names, true
			switch {
			case !sameUnit(c.Unit, earlier.Unit):
				return nil, fmt.Errorf("%s: %s has %s here, and %s in %s: if the numbers are in one unit all the same, say which with --unit %s=UNIT; otherwise convert the file",
					p.path, c.Name, describeUnit(c.Unit), describeUnit(earlier.Unit), firstIn[i].path, c.Name)
			case !agree:
				return nil, fmt.Errorf("%s: the values of %s have other names here than in %s: to join them by their words, give --text-columns %[2]s", p.path, c.Name, firstIn[i].path)
			case c.Kind == signal.Text || earlier.Kind == signal.Text: // a part without a value cannot tell
				channels[i].Kind, channels[i].Names = signal.Text, ""
			case c.Kind != earlier.Kind:
				channels[i].Kind = signal.Number
			}
		}
		if !shared {
			return nil, fmt.Errorf("%s: this part has none of the channels of %s: to add its channels to the log, use --with in place of --then", p.path, parts[0].path)
		}
	}
	return channels, nil
}

func sameUnit(a, b string) bool {
	if a == b {
		return true
	}
	conversion, ok := unit.Convert(a, b)
	return ok && !conversion.Changes()
}

func describeUnit(text string) string {
	if text == "" {
		return "no unit"
	}
	return "the unit " + text
}

// joinColumn has no value during a part that lacks the channel.
func joinColumn(ctx context.Context, parts []*part, channel signal.Channel, tick signal.Tick) (signal.Column, error) {
	var columns []signal.Column
	var words []string
	numbers := map[string]float64{} // of the words
	for _, p := range parts {
		column, has := p.columns[channel.Name]
		switch {
		case !has:
			column = blankFrom(p.span.From)
		case channel.Kind == signal.Text && p.Channels[p.indexOf(channel.Name)].Kind != signal.Text:
			if err := p.refuseNumbers(ctx, channel.Name); err != nil {
				return signal.Column{}, err
			}
		case channel.Kind == signal.Text:
			renumbered := make([]float64, len(column.Words))
			for i, word := range column.Words {
				if _, known := numbers[word]; !known {
					numbers[word], words = float64(len(words)), append(words, word)
				}
				renumbered[i] = numbers[word]
			}
			column = changed(column, func(s *signal.Series) {
				s.Values = slices.Clone(s.Values)
				for i, value := range s.Values {
					if !math.IsNaN(value) {
						s.Values[i] = renumbered[int(value)]
					}
				}
			})
		}
		columns = append(columns, moved(column, p.Tick, tick, p.shift))
	}
	columns[0].Words = words
	return concat(columns...), nil
}

// refuseNumbers fails if a channel that is text in other parts has a value in this one.
func (p *part) refuseNumbers(ctx context.Context, name string) error {
	for samples, err := range p.columns[name].Parts(ctx, signal.Always) {
		if err != nil {
			return err
		}
		if slices.ContainsFunc(samples.Values, func(value float64) bool { return !math.IsNaN(value) }) {
			return fmt.Errorf("%s: %s is text in other parts, and not in this one: read it as text in all with --text-columns %[2]s", p.path, name)
		}
	}
	return nil
}

func reportParts(parts []*part, header signal.Header, anew int, logPath string) logfile.Report {
	first, tick := parts[0], header.Tick
	all := logfile.Report{Decisions: first.Decisions, Cures: first.Cures, PassedOver: maps.Clone(first.PassedOver)}
	var warnings []string
	told := map[string]bool{}
	for _, p := range parts {
		all.Sources = append(all.Sources, logfile.Source{Path: p.path, Span: shiftSpan(rescaleSpan(p.span, p.Tick, tick), p.shift), Shift: p.shift})
		all.Rows, all.LastStamp = all.Rows+p.Rows, rescale(p.LastStamp, p.Tick, tick)+p.shift
		all.LeftOut.Rows, all.LeftOut.Dropouts = all.LeftOut.Rows+p.LeftOut.Rows, all.LeftOut.Dropouts || p.LeftOut.Dropouts
		for _, span := range movedSpans(p.LeftOut.Spans, p.Tick, tick, p.shift) {
			if n := len(all.LeftOut.Spans); n > 0 && span.From <= all.LeftOut.Spans[n-1].To {
				all.LeftOut.Spans[n-1].To = max(all.LeftOut.Spans[n-1].To, span.To)
			} else {
				all.LeftOut.Spans = append(all.LeftOut.Spans, span)
			}
		}
		maps.DeleteFunc(all.PassedOver, func(setting, _ string) bool { return p.PassedOver[setting] == "" })
		for _, warning := range append(ownWarnings(&p.Report), p.lacks(header.Channels, parts)...) {
			if p.path == logPath {
				all.Warnings = append(all.Warnings, warning)
			} else if !told[warning] {
				warnings = append(warnings, p.path+": "+warning)
			}
			told[warning] = true
		}
	}
	if more := len(warnings) - maxPartWarnings; more > 0 {
		warnings = append(warnings[:maxPartWarnings], fmt.Sprintf("the later parts have %d more warnings: info shows those of one part", more))
	}
	if anew > 0 {
		warnings = append(warnings, fmt.Sprintf("the times start anew in %d of the %d parts, so each of those follows one step after the part before it", anew, len(parts)))
	}
	all.Warnings = append(all.Warnings, warnings...)
	return all
}

// lacks has a warning if other parts have channels that this one has not.
func (p *part) lacks(channels []signal.Channel, parts []*part) []string {
	const shown = 5
	if len(p.Channels) == len(channels) {
		return nil
	}
	var names []string
	for _, c := range channels {
		if len(names) <= shown && p.indexOf(c.Name) < 0 {
			names = append(names, c.Name)
		}
	}
	other := parts[slices.IndexFunc(parts, func(q *part) bool { return q.indexOf(names[0]) >= 0 })]
	if len(names) > shown {
		names[shown] = "…"
	}
	return []string{fmt.Sprintf("this part has no value for %s, which %s has: channels are matched by name, so rename any that are meant to be the same",
		strings.Join(names, ", "), other.path)}
}
