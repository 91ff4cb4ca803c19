package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"zonescope/app/internal/batch"
	"zonescope/engine/pattern"
	"zonescope/io/atomicfile"
	"zonescope/io/logfile"
	"zonescope/io/report"
)

type checkCommand struct {
	Logs    []string `arg:"" optional:"" name:"log" help:"Logs, folders of logs, or - for standard input. By default, those that the plan names."`
	Forbid  []string `sep:"none" placeholder:"PATTERN" help:"Fail on a log with any event of this pattern. May be repeated."`
	Require []string `sep:"none" placeholder:"PATTERN" help:"Fail on a log with no event of this pattern. May be repeated."`
	Plan    string   `placeholder:"FILE.toml" help:"Take patterns from a file, each with its own verdict, bindings, parameters and threshold."`
	JUnit   string   `name:"junit" placeholder:"FILE" help:"Write the verdicts as JUnit XML."`
	Report  string   `placeholder:"FILE.html" help:"Write a self-contained report, with figures of the worst events."`
	Strict  bool     `help:"Make it an error that a pattern is never triggered, which means that its first state never holds."`
	thresholdFlag
	spanFlags
	eventFlags
	adaptFlags
	importFlags
}

func (*checkCommand) Help() string {
	return `The exit status is 1 if a check fails, and 2 if one cannot be made, as on an unreadable log; the others are made all the same. Flags overrule a plan, which looks like this:

	[[check]]
	forbid = "overshoot"
	threshold = -1
	bind = { signal = "speed" }
	set = { within = "20 s" }

Examples:

	zonescope-cli check --forbid overshoot.dot --require step.dot logs/
	zonescope-cli check --forbid 'brake > 0.5 then speed > 5 for 3 s' --strict run.csv
	zonescope-cli check --plan nightly.toml logs/ --junit results.xml --report report.html`
}

func (c *checkCommand) run(ctx context.Context, s Streams) error {
	plan, err := c.plan(s)
	if err != nil {
		return err
	}
	logs, err := findLogs(s, plan.Logs)
	if err != nil {
		return err
	}
	inputs := append(slices.Clone(logs), c.Plan)
	for _, rule := range plan.Rules {
		inputs = append(inputs, rule.Path)
	}
	if err := checkOutputs([]string{c.JUnit, c.Report}, inputs...); err != nil {
		return err
	}
	bar := newProgress(s.Err, "Checking "+report.Count(len(logs), "log"))
	checks, err := batch.Run(ctx, plan, logs, batch.Options{Input: s.In, Between: c.between(), Exhibits: c.Report != "", Progress: bar.count})
	bar.clear()
	if err != nil {
		return err
	}
	err = errors.Join(printChecks(s, checks), writeIfNamed(c.JUnit, checks.WriteJUnit), writeIfNamed(c.Report, checks.WriteHTML))
	statuses := [...]exitStatus{report.Pass: statusRan, report.Fail: statusFailed, report.Error: statusError}
	return cmp.Or(err, error(statuses[checks.Status()]))
}

// findLogs replaces each folder with the logs in it.
func findLogs(s Streams, paths []string) ([]string, error) {
	logs, skipped, err := batch.FindLogs(paths)
	for _, path := range skipped {
		s.warn("%s: left out, since it does not look like a log; name it to have it checked", path)
	}
	return logs, err
}

// plan joins the plan file, if any, and the flags.
func (c *checkCommand) plan(s Streams) (plan *batch.Plan, err error) {
	c.extra = c.eventFlags
	plan, over := &batch.Plan{}, batch.Overrides{Options: c.patternOptions(), Threshold: c.Threshold}
	if c.Plan != "" {
		if plan, err = batch.LoadPlan(c.Plan, over); err != nil {
			return nil, err
		}
	}
	for i, argument := range slices.Concat(c.Forbid, c.Require) {
		rule, err := over.NewRule(batch.FindPattern(argument), i >= len(c.Forbid), pattern.Options{}, nil)
		if err != nil {
			return nil, err
		}
		plan.Rules = append(plan.Rules, rule)
	}
	if len(plan.Rules) == 0 {
		return nil, errors.New("there is nothing to check: give --forbid PATTERN, --require PATTERN or --plan FILE.toml")
	}
	if len(c.Logs) > 0 {
		plan.Logs = c.Logs
	} else if len(plan.Logs) == 0 {
		return nil, fmt.Errorf(`expected "<log> ..." (see %s check --help)`, programName)
	}
	plan.Strict = plan.Strict || c.Strict
	for _, setting := range logfile.Settings() {
		planned := setting.Field(&plan.Import)
		*planned = cmp.Or(*setting.Field(&c.options), *planned)
	}
	if err := over.Vet(plan.Rules); err != nil {
		return nil, err
	}
	var read []string
	var faults []error
	for _, rule := range plan.Rules {
		read = append(read, rule.Applied().Channels()...)
		faults = append(faults, vet(s, rule.File, rule.Options))
	}
	c.warnOfUnusedBindings(s, read)
	return plan, errors.Join(faults...)
}

// printChecks lists the verdicts on standard output, and their warnings and errors also where those belong.
func printChecks(s Streams, checks *report.Checks) error {
	var table report.Table
	for _, log := range checks.Logs {
		for _, warning := range log.Warnings {
			s.warn("%s: %s", log.Name, warning)
		}
		for i, outcome := range log.Outcomes {
			title := checks.Rules[i].Title()
			summary := strings.Join(append([]string{outcome.Summary()}, outcome.Gaps...), "; ")
			table.Rows = append(table.Rows, []string{outcome.Status.String(), log.Name, title, summary})
			if outcome.Status == report.Error && log.Extent != "" {
				fail(s.Err, fmt.Errorf("%s: %s: %s", log.Name, title, outcome.Problem))
			}
		}
		if log.Extent == "" {
			fail(s.Err, errors.New(log.Outcomes[0].Problem))
		}
	}
	_, err := fmt.Fprintf(s.Out, "%s%s\n", table, checks.Summary())
	return err
}

func writeIfNamed(path string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	return atomicfile.Write(path, write)
}
