//go:build unix

package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// campaignChecks are lines of a plan, each with a limit to fill in. Some logs fail the tighter limits.
var campaignChecks = []string{
	`assert = "v < 80 + %d"`,
	`assert = "when v_ref > 60, within 20 s, v > 50 + %d"`,
	`assert = "every 30 s, max(v) - min(v) < 30 + %d"`,
	`stl = "always((v > 60 + %d) implies eventually[0,100](v < 60))"`,
	`forbid = "v > 70 + %d for 2 s"`,
	`require = "v < 50 then v > 50 + %d"`,
}

// report compares a campaign's report with its verdicts alone. The logs are short, since the
// figures then weigh the most.
func (b *bench) report() {
	const logs, checks, rows = 300, 30, 1_000
	var plan strings.Builder
	for i := range checks {
		fmt.Fprintf(&plan, "[[check]]\nid = \"R%d\"\n"+campaignChecks[i%len(campaignChecks)]+"\n", i+1, i)
	}
	planFile, page := filepath.Join(b.folder, "campaign.toml"), filepath.Join(b.folder, "campaign.html")
	b.err = os.WriteFile(planFile, []byte(plan.String()), 0o600)
	b.table(fmt.Sprintf("A report on %d logs and %d checks, which may take 3 times as long as the verdicts and 10 MB", logs, checks),
		"rows of a log", "verdicts", "with --report", "over the verdicts", "memory", "the report's size")
	arguments := []string{"check", "--plan", planFile}
	for i := range logs {
		arguments = append(arguments, b.log(logSpec{rows + i, 1, 0.1 + float64(i)/logs, "csv"}))
	}
	verdicts, report := b.measure(b.cli, arguments...), b.measure(b.cli, append(arguments, "--report", page)...)
	written, err := os.Stat(page)
	b.err = cmp.Or(b.err, err)
	if b.err == nil {
		b.row(fmt.Sprint(rows), verdicts.duration(), report.duration(), report.times(verdicts), report.memory(), fmt.Sprintf("%.1f MB", float64(written.Size())/1e6))
	}
}
