package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/io/logfile"
	"zonescope/io/report"
)

type checkCommand struct {
	Logs    []string `arg:"" optional:"" name:"log" help:"Logs, folders of logs, or - for standard input. By default, those that the plan names."`
	Forbid  []string `sep:"none" placeholder:"PATTERN" help:"Fail on a log with any event of this pattern. May be repeated."`
	Require []string `sep:"none" placeholder:"PATTERN" help:"Fail on a log with no event of this pattern. May be repeated."`
	Plan    string   `placeholder:"FILE.toml" help:"Take patterns from a file, each with its own verdict, bindings, parameters and threshold."`
	JUnit   string   `name:"junit" placeholder:"FILE" help:"Write the verdicts as JUnit XML. With -, that goes to standard output."`
	Report  string   `placeholder:"FILE.html" help:"Write a self-contained report, with figures of the worst events. With -, it goes to standard output."`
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
	plan, checks, err := c.plan(s)
	if err != nil {
		return err
	}
	paths, err := findLogs(s, plan.Logs)
	if err != nil {
		return err
	}
	logs, err := c.logsAt(paths, plan)
	if err != nil {
		return err
	}
	if err := s.checkOutputs(append(inputPaths(plan.Import, checks, filesOf(logs)...), c.Plan), c.JUnit, c.Report); err != nil {
		return err
	}
	bar := newProgress(s.Err, "Checking "+report.Count(len(logs), "log"))
	options := checker.Options{Import: plan.Import, Strict: plan.Strict, Stdin: s.In, Between: checker.Between(c.spanFlags), Progress: bar.share}
	if c.Report != "" {
		options.Figures = &checker.Figures{}
	}
	results, err := checker.Report(ctx, checks, logs, options)
	bar.clear()
	if err != nil {
		return err
	}
	forPeople := s
	if c.JUnit == standardOutput || c.Report == standardOutput {
		forPeople.Out = s.Err // the table would spoil the document
	}
	err = errors.Join(printChecks(forPeople, results), s.write(c.JUnit, results.WriteJUnit), s.write(c.Report, results.WriteHTML))
	statuses := [...]exitStatus{report.Pass: statusRan, report.Fail: statusFailed, report.Error: statusError}
	return cmp.Or(err, error(statuses[results.Status()]))
}

// findLogs replaces each folder with the logs in it.
func findLogs(s Streams, paths []string) ([]string, error) {
	logs, skipped, err := spec.FindLogs(paths)
	for _, path := range skipped {
		s.warn("%s: left out, since it does not look like a log; name it to have it checked", path)
	}
	return logs, err
}

// plan joins the plan file, if any, and the flags.
func (c *checkCommand) plan(s Streams) (plan *spec.Plan, checks []*spec.Resolved, err error) {
	plan = &spec.Plan{}
	if c.Plan != "" {
		plan, err = spec.LoadPlan(c.Plan)
	}
	if err == nil {
		checks, err = c.resolve(plan)
	}
	if err != nil {
		return nil, nil, err
	}
	if len(c.Logs) > 0 {
		plan.Logs = c.Logs
	} else if len(plan.Logs) == 0 {
		return nil, nil, fmt.Errorf(`expected "<log> ..." (see %s check --help)`, programName)
	}
	plan.Strict = plan.Strict || c.Strict
	for _, setting := range logfile.Settings() {
		planned := setting.Field(&plan.Import)
		*planned = cmp.Or(*setting.Field(&c.options), *planned)
	}
	return plan, checks, c.vet(s, checks)
}

// resolve reads the patterns of the plan and those of the flags.
func (c *checkCommand) resolve(plan *spec.Plan) ([]*spec.Resolved, error) {
	flags := c.settings().With(c.eventSettings(c.Threshold))
	checks, err := plan.Resolve(flags)
	if err != nil {
		return nil, err
	}
	for demand, arguments := range [][]string{spec.Forbid: c.Forbid, spec.Require: c.Require} {
		for _, argument := range arguments {
			check, err := spec.Check{Demand: spec.Demand(demand), Source: spec.FindSource(argument)}.ResolveWith(flags)
			if err != nil {
				return nil, err
			}
			checks = append(checks, check)
		}
	}
	if len(checks) == 0 {
		return nil, errors.New("there is nothing to check: give --forbid PATTERN, --require PATTERN or --plan FILE.toml")
	}
	return checks, nil
}

// vet reports the problems of the patterns, and the flags that none of them uses.
func (c *checkCommand) vet(s Streams, checks []*spec.Resolved) error {
	for _, name := range slices.Sorted(maps.Keys(c.Set)) {
		if !slices.ContainsFunc(checks, func(check *spec.Resolved) bool { return slices.Contains(check.Parameters(), name) }) {
			return fmt.Errorf("--set: none of the patterns has a parameter %q", name)
		}
	}
	var read []string
	var faults []error
	for _, check := range checks {
		read = append(read, check.Applied().Channels()...)
		faults = append(faults, vet(s, check))
	}
	c.warnOfUnusedBindings(s, read)
	return errors.Join(faults...)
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
