package spec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"zonescope/internal/campaign"
	"zonescope/internal/logset"
	"zonescope/io/logfile"
)

const (
	planVersion = 2
	maxPlanSize = 16 << 20
)

// Plan is what to check, and how to read the logs.
type Plan struct {
	// Path is the file that the plan was read from, if any.
	Path   string
	Checks []Check
	Import logfile.Options
	// Logs are the logs and folders to check, unless others are named.
	Logs []string
	// Files join each log, unless OwnFiles has others under the log's path.
	Files    logset.Set
	OwnFiles map[string]logset.Set
	// OwnImport has settings that stand in place of Import for the log or the folder at a path.
	OwnImport map[string]logfile.Options
	// Exclude lists logs within those folders that are not to be checked.
	Exclude []string
	// Strict lets no undecided case or untested log pass, nor a pattern whose first state never held.
	Strict bool
	// About has the title and whatever else a report is to say of the test, in the file's order.
	About   []Fact
	Waivers []Waiver
	Derived Derived
	// Warnings are about what was passed over in the file.
	Warnings []string

	// Remarks and Window are for the window alone: see project.go.
	Remarks []Remark
	Window  *Window
}

// Fact is a line of [Plan.About], such as the bench or a serial number.
type Fact = campaign.Fact

// Title is the one in [Plan.About], or empty.
func (p *Plan) Title() string {
	for _, fact := range p.About {
		if fact.Key == "title" {
			return fact.Value
		}
	}
	return ""
}

// Excludes reports whether the log at a path is one of [Plan.Exclude].
func (p *Plan) Excludes(log string) bool {
	return slices.ContainsFunc(p.Exclude, func(excluded string) bool { return relativeTo(excluded, log) == "." })
}

// Resolve is [Check.ResolveWith] of each check. Its error names all that are faulty.
func (p *Plan) Resolve(over Settings) ([]*Resolved, error) {
	var all []*Resolved
	var faults []error
	for i, check := range p.Checks {
		check.Derived = p.Derived
		resolved, err := check.ResolveWith(over)
		if err == nil {
			err = resolved.VerifyBindings(check.Bind)
		}
		if err != nil {
			faults = append(faults, p.Locate(i, err))
		}
		all = append(all, resolved)
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	return all, nil
}

// Locate says in an error which check it is about.
func (p *Plan) Locate(index int, err error) error {
	place := fmt.Sprint("check ", index+1)
	if index < len(p.Checks) && IsTable(p.Path) {
		place = cmp.Or(p.Checks[index].Place, place)
	}
	return fmt.Errorf("%s: %s: %w", cmp.Or(p.Path, "the plan"), place, err)
}
