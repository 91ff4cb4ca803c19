package workbench

import (
	"cmp"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
)

// curveFiles are those that a check reads each time that it runs, with their version when its results were begun.
type curveFiles struct {
	of      *spec.Resolved
	paths   []string
	version version
}

func (c *Check) curvePaths() []string {
	if c.curves.of != c.Resolved && c.trouble == nil {
		paths := c.CurveFiles()
		if !slices.Equal(paths, c.curves.paths) {
			c.curves.paths, c.curves.version = paths, versionOf(paths...)
		}
		c.curves.of = c.Resolved
	}
	return c.curves.paths
}

// rereadChecks reads the checks' files again, after one of them has changed.
func (p *Project) rereadChecks() {
	var now []Check
	for _, check := range p.checks {
		now = append(now, *check)
	}
	job.Start(p.w.jobs, rereadingChecks, func(*job.Job) (none, error) {
		for i, check := range now {
			if len(check.Files()) > 0 {
				now[i].Resolved, now[i].trouble = resolveWhole(check.Check)
			}
			now[i].curves.version = versionOf(check.curves.paths...)
		}
		return none{}, nil
	}, func(_ none, fault error) {
		for i, check := range p.checks { // an edit of the list would have cancelled the job
			check.trouble = cmp.Or(fault, now[i].trouble)
			if check.trouble == nil {
				p.replace(check, now[i].Resolved)
			}
			if check.curves.version != now[i].curves.version {
				check.curves.version = now[i].curves.version
				p.runAgain(check)
				p.w.Matcher.Rematch()
			}
		}
		p.w.Results.schedule()
		p.w.changed(ProjectChanged)
	})
}
