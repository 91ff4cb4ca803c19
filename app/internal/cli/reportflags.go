package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/results"
	"zonescope/app/internal/spec"
	"zonescope/internal/campaign"
)

// reportFlags ask check and compare for documents.
type reportFlags struct {
	Report  string `placeholder:"FILE.html" help:"Write a report to sign, with the worst case of each check and the hashes of all files. With -, it goes to standard output."`
	Results string `placeholder:"FILE.xlsx" help:"Write the verdicts as a matrix of checks against logs, with a sheet of the cases. With FILE.csv, the cases go to FILE-cases.csv."`

	arguments []string // that decide the results
	cases     *results.CaseList
}

// AfterApply is kong's hook, and the one way to the arguments as they were typed.
func (f *reportFlags) AfterApply(parsed *kong.Context) error {
	f.arguments = withoutOutputs(parsed.Args)
	if extension := f.resultsFormat(); f.Results != "" && extension != ".xlsx" && extension != ".csv" {
		return fmt.Errorf("--results %s: the name must end in .xlsx or .csv", f.Results)
	}
	return nil
}

// withoutOutputs leaves out the flags that only say where the results go, so that a report does not depend on its own name.
func withoutOutputs(arguments []string) []string {
	kept := []string{}
	for i := 0; i < len(arguments); i++ {
		if arguments[i] == "--" {
			return append(kept, arguments[i:]...)
		}
		flag, _, hasValue := strings.Cut(arguments[i], "=")
		if !slices.Contains([]string{"--report", "--results", "--junit", "--format"}, flag) {
			kept = append(kept, arguments[i])
		} else if !hasValue {
			i++
		}
	}
	return kept
}

func (f *reportFlags) resultsFormat() string { return strings.ToLower(filepath.Ext(f.Results)) }

// casesPath is where the cases go, if the results are CSV, which has no second sheet.
func (f *reportFlags) casesPath() string {
	if f.resultsFormat() != ".csv" {
		return ""
	}
	extension := filepath.Ext(f.Results)
	return strings.TrimSuffix(f.Results, extension) + "-cases" + extension
}

// prepare adds to the options of a run what the documents need.
func (f *reportFlags) prepare(ctx context.Context, o *checker.Options, plan *spec.Plan, logs int) error {
	if err := results.CheckRoom(logs); err != nil && f.resultsFormat() == ".xlsx" {
		return fmt.Errorf("%s: %w", f.Results, err)
	}
	if f.Report != "" {
		o.Figures = &checker.Figures{}
	}
	if f.Report != "" || f.resultsFormat() == ".xlsx" {
		o.Origin = &checker.Origin{Plan: plan.Path, About: plan.About, Arguments: f.arguments}
	}
	if f.Results != "" {
		f.cases = results.ListCases(ctx, o)
	}
	return nil
}

func (f *reportFlags) write(s Streams, checks *campaign.Checks) error {
	if f.cases != nil && f.cases.LeftOut() > 0 {
		s.warn("%s: %d cases are left out, as at most %d are listed; --format jsonl gives them all", f.Results, f.cases.LeftOut(), results.MaxCases)
	}
	tables := results.Tables{Checks: checks, Cases: f.cases}
	matrix := either(f.resultsFormat() == ".csv", tables.WriteMatrix, tables.WriteWorkbook)
	return errors.Join(s.write(f.Report, checks.WriteHTML), s.write(f.Results, matrix), s.write(f.casesPath(), tables.WriteCases))
}
