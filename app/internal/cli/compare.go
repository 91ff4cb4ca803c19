package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
)

type compareCommand struct {
	Logs        []string          `arg:"" name:"log" help:"Logs, folders of logs, or - for standard input."`
	Abs         []string          `sep:"none" placeholder:"[CHANNEL=]X" help:"Allow a value to be X away from the reference, such as 0.5 or 'speed=2 km/h'. May be repeated."`
	Rel         []string          `sep:"none" placeholder:"[CHANNEL=]P%" help:"Allow it to be that share of the reference away, if that is more. May be repeated."`
	Time        []string          `sep:"none" placeholder:"[CHANNEL=]T" help:"Allow it to come T earlier or later. May be repeated. With start, end or duration, it says what a stamp is, as in other commands."`
	Channel     []string          `sep:"none" placeholder:"NAME" help:"Compare only this channel. May be repeated. By default, all that the reference has."`
	Except      []string          `sep:"none" placeholder:"NAME" help:"Leave out this channel, or all that a glob such as 'debug_*' matches. May be repeated."`
	Interpolate bool              `help:"Read the reference on the straight line between its samples."`
	Bind        map[string]string `mapsep:"none" placeholder:"NAME=CHANNEL" help:"Say what the log calls a channel of the reference. May be repeated."`
	Strict      bool              `help:"Let no undecided case pass, such as the time before the reference starts."`
	verdictFlags
	spanFlags
	importFlags
}

func (*compareCommand) Help() string {
	return `Each sample must lie in a tube round the reference: between the least and the greatest value that the references have within T of it, widened by X or by P %. A tolerance that is not given is 0. The verdicts, reports and exit statuses are those of check. A log that ends before its reference is undecided.

Examples:

	zonescope-cli compare run.csv --reference golden.csv --abs 0.5 --time 100ms
	zonescope-cli compare runs/ --reference golden.csv --rel 2% --abs 'speed=2 km/h' --report diff.html
	zonescope-cli compare run.mf4 --reference golden.mf4 --align like:speed --channel speed --abs 1`
}

func (c *compareCommand) run(ctx context.Context, s Streams) error {
	comparison, err := c.comparison()
	if err != nil {
		return err
	}
	paths, err := findLogs(s, c.Logs)
	if err != nil {
		return err
	}
	logs, err := c.logsAt(paths, &spec.Plan{})
	if err != nil {
		return err
	}
	if err := c.checkOutputs(s, inputPaths(c.options, nil, filesOf(logs)...)); err != nil {
		return err
	}
	logs = checker.SharingFiles(logs)
	header, err := c.references(ctx, s, logs)
	if err != nil {
		return err
	}
	written, err := comparison.Checks(header)
	if err != nil {
		return err
	}
	var checks []*spec.Resolved
	var read []string
	for _, check := range written {
		check.Bind = c.Bind
		resolved, err := check.Resolve()
		if err != nil {
			return err
		}
		checks, read = append(checks, resolved), append(read, resolved.ChannelNames()...)
	}
	adaptFlags{Bind: c.Bind}.warnOfUnusedBindings(s, read)
	options := checker.Options{Import: c.options, Strict: c.Strict, Between: checker.Between(c.spanFlags)}
	options.Warn = func(header signal.Header) []string { return comparison.Uncompared(header, c.Bind) }
	return c.judge(ctx, s, checks, logs, options, &spec.Plan{})
}

// comparison reads the flags. A later tolerance overrules an earlier one.
func (c *compareCommand) comparison() (spec.Comparison, error) {
	comparison := spec.Comparison{Own: map[string]spec.Tolerance{}, Channels: c.Channel, Except: c.Except, Interpolate: c.Interpolate}
	if len(c.Reference) == 0 {
		return comparison, errors.New("there is nothing to compare with: give --reference FILE")
	}
	for field, texts := range [][]string{c.Abs, c.Rel, c.Time} {
		for _, text := range texts {
			if field == 2 && slices.Contains([]string{"start", "end", "duration"}, text) { // the importer's flag has the same name
				c.options.Time = text
				continue
			}
			at := strings.LastIndex(text, "=")
			channel, t := text[:max(at, 0)], comparison.Tolerance
			if at >= 0 {
				t = comparison.Own[channel]
			}
			*[...]*string{&t.Abs, &t.Rel, &t.Time}[field] = text[at+1:]
			if err := t.Validate(); err != nil {
				return comparison, err
			}
			if at >= 0 {
				comparison.Own[channel] = t
			} else {
				comparison.Tolerance = t
			}
		}
	}
	return comparison, nil
}

// references is a header with the channels of the logs' references. Where each log has its own,
// it has all that any of them has, and a reference that cannot be read is an error of its log.
func (c *compareCommand) references(ctx context.Context, s Streams, logs []checker.Log) (all signal.Header, failure error) {
	bar := newProgress(s.Err, "Reading the reference")
	defer bar.clear()
	options := c.options
	options.Progress = bar.count
	channels, seen := make([][]signal.Channel, len(c.Reference)), map[string]bool{}
	for _, log := range logs {
		header, err := log.Files.References(ctx, log.Path, options)
		if err != nil {
			failure = err
			continue
		}
		for i, reference := range header.References {
			for _, channel := range header.Channels[reference.First:reference.End] {
				if !seen[channel.Name] {
					channels[i], seen[channel.Name] = append(channels[i], channel), true
				}
			}
		}
		all.References = header.References
	}
	if all.References == nil {
		return all, failure
	}
	for i := range all.References {
		all.References[i].First, all.Channels = len(all.Channels), append(all.Channels, channels[i]...)
		all.References[i].End = len(all.Channels)
	}
	if len(all.Channels) == 0 {
		return all, fmt.Errorf("%s: the reference has no channel to compare", all.References[0].Path)
	}
	return all, ctx.Err()
}
