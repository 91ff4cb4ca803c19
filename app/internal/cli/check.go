package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/internal/campaign"
	"zonescope/internal/logpath"
	"zonescope/internal/wording"
)

type checkCommand struct {
	Logs    []string `arg:"" optional:"" name:"log" help:"Logs, folders of logs, or - for standard input. By default, those that the plan names."`
	Assert  []string `sep:"none" placeholder:"SENTENCE" help:"Judge each log by this requirement. May be repeated."`
	STL     []string `name:"stl" sep:"none" placeholder:"FORMULA" help:"Judge each log by this formula of signal temporal logic. May be repeated."`
	Forbid  []string `sep:"none" placeholder:"PATTERN" help:"Fail on a log with any event of this pattern. May be repeated."`
	Require []string `sep:"none" placeholder:"PATTERN" help:"Fail on a log with no event of this pattern. May be repeated."`
	Plan    string   `placeholder:"FILE" help:"Take the checks from a plan, which is a .toml, .csv or .xlsx file."`
	Strict  bool     `help:"Let no undecided case or untested log pass, and make it an error that a pattern's first state never holds."`
	verdictFlags
	thresholdFlag
	spanFlags
	eventFlags
	adaptFlags
	importFlags
}

// verdictFlags say where the verdicts go.
type verdictFlags struct {
	Format string `enum:"text,jsonl" default:"text" placeholder:"FORMAT" help:"One of text (the default), or jsonl for a line with all cases of each log and check."`
	JUnit  string `name:"junit" placeholder:"FILE" help:"Write the verdicts as JUnit XML. With -, that goes to standard output."`
	reportFlags
}

func (*checkCommand) Help() string {
	return `The exit status is 2 if a check cannot be made, as on an unreadable log; the others are made all the same. Otherwise it is 1 if a check fails, and 3 if one is undecided or no log tests it. Flags overrule a plan, which looks like this:

	[[check]]
	id = "BRK-1"
	assert = "when brake == 1, within 2 s, speed < 5"

	[[check]]
	forbid = "overshoot"
	threshold = -1
	bind = { signal = "speed" }
	set = { within = "20 s" }

Examples:

	zonescope-cli check --assert 'when brake == 1, within 2 s, speed < 5 for 1 s' logs/
	zonescope-cli check --stl 'always(speed < 120)' run.csv --format jsonl
	zonescope-cli check --forbid overshoot.dot --require step.dot logs/
	zonescope-cli check --forbid 'brake > 0.5 then speed > 5 for 3 s' --strict run.csv
	zonescope-cli check --plan nightly.toml logs/ --junit results.xml
	zonescope-cli check --plan release.toml --report report.html --results results.xlsx`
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
	// A plan that is a table may lie among its logs.
	paths = slices.DeleteFunc(paths, func(path string) bool { return plan.Excludes(path) || os.SameFile(stat(path, nil), stat(c.Plan, nil)) })
	if len(paths) == 0 {
		return errors.New("there is no log to check, beside the plan and those that it excludes")
	}
	logs, err := c.logsAt(paths, plan)
	if err != nil {
		return err
	}
	if err := c.checkOutputs(s, append(inputPaths(plan.Import, checks, filesOf(logs)...), c.Plan)); err != nil {
		return err
	}
	options := checker.Options{Import: plan.Import, Strict: plan.Strict, Between: checker.Between(c.spanFlags), Waivers: plan.Waivers}
	return c.judge(ctx, s, checks, checker.SharingFiles(logs), options, plan)
}

func (c verdictFlags) checkOutputs(s Streams, inputs []string) error {
	return s.checkOutputs(inputs, c.JUnit, c.Report, c.Results, c.casesPath(), either(c.Format == "jsonl", standardOutput, ""))
}

// judge runs the checks, and writes their verdicts.
func (c verdictFlags) judge(ctx context.Context, s Streams, checks []*spec.Resolved, logs []checker.Log, options checker.Options, plan *spec.Plan) error {
	checksHeld.Store(uint64(len(checks)))
	bar := newProgress(s.Err, "Checking "+wording.Count(len(logs), "log"))
	options.Stdin, options.Progress = s.In, bar.share
	forPeople := s
	if c.JUnit == standardOutput || c.Report == standardOutput {
		forPeople.Out = s.Err // the table would spoil the document
	}
	var printer verdictPrinter = newVerdictTable(ctx, forPeople, logs, bar)
	if c.Format == "jsonl" {
		printer = newVerdictLines(ctx, s.Out)
	}
	printer.listen(&options)
	if err := c.prepare(ctx, &options, plan, len(logs)); err != nil {
		return err
	}
	results, err := checker.Report(ctx, checks, logs, options)
	bar.clear()
	if err != nil {
		return err
	}
	printTroubles(s, results)
	err = errors.Join(printer.print(results), s.write(c.JUnit, results.WriteJUnit), c.write(s, results))
	return cmp.Or(err, error(exitStatusOf(results.Status())))
}

func exitStatusOf(overall campaign.Status) exitStatus {
	switch overall {
	case campaign.Error:
		return statusError
	case campaign.Fail:
		return statusFailed
	case campaign.Undecided, campaign.Untested:
		return statusUndecided
	}
	return statusRan
}

// findLogs replaces each folder with the logs in it.
func findLogs(s Streams, paths []string) ([]string, error) {
	logs, skipped, err := logpath.Find(paths)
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
	for _, warning := range plan.Warnings {
		s.warn("%s", warning)
	}
	if len(c.Logs) > 0 {
		plan.Logs, plan.Exclude = c.Logs, nil
	} else if len(plan.Logs) == 0 {
		return nil, nil, missingArgument("check", "<log> ...")
	}
	plan.Strict = plan.Strict || c.Strict
	plan.Import = c.overruling(plan.Import)
	return plan, checks, c.vet(s, plan, checks)
}

// resolve reads the checks of the plan and those of the flags.
func (c *checkCommand) resolve(plan *spec.Plan) ([]*spec.Resolved, error) {
	flags := c.settings().With(c.eventSettings(c.Threshold))
	checks, err := plan.Resolve(flags)
	if err != nil {
		return nil, err
	}
	for demand, arguments := range [][]string{spec.Forbid: c.Forbid, spec.Require: c.Require, spec.Assert: c.Assert, spec.STL: c.STL} {
		for _, argument := range arguments {
			check, err := spec.NewCheck(spec.Demand(demand), argument).ResolveWith(flags)
			if err != nil {
				return nil, err
			}
			checks = append(checks, check)
		}
	}
	if len(checks) == 0 {
		return nil, errors.New("there is nothing to check: give --assert SENTENCE, --stl FORMULA, --forbid PATTERN, --require PATTERN or --plan FILE")
	}
	return checks, plan.VerifyWaivers(checks)
}

// vet reports the problems of the checks, and the flags that none of them uses.
func (c *checkCommand) vet(s Streams, plan *spec.Plan, checks []*spec.Resolved) error {
	hasPattern := slices.ContainsFunc(checks, func(check *spec.Resolved) bool { return check.Requirement == nil })
	if !hasPattern && (c.Threshold != nil || c.Events != "" || len(c.Measure) > 0) {
		return errors.New("--threshold, --events and --measure are for --forbid and --require: a requirement has its limits in its text")
	}
	for _, name := range slices.Sorted(maps.Keys(c.Set)) {
		if !slices.ContainsFunc(checks, func(check *spec.Resolved) bool { return slices.Contains(check.Parameters(), name) }) {
			return fmt.Errorf("--set: none of the %s has a parameter %q", either(hasPattern, "patterns", "requirements"), name)
		}
	}
	var read []string
	var faults []error
	for i, check := range checks {
		read = append(read, check.ChannelNames()...)
		err := vet(s, check)
		if err != nil && check.Place != "" {
			err = plan.Locate(i, err)
		}
		faults = append(faults, err)
	}
	c.warnOfUnusedBindings(s, read)
	return errors.Join(faults...)
}
