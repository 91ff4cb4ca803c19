//go:build windowtest

package windowtest

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"testing"

	"zonescope/app/internal/cli"
)

func TestTheWindowExportsTheSameDocumentsAsTheCommand(t *testing.T) {
	a := withCampaign(t, 3, 9, 12)
	a.write("plan.toml", fmt.Sprintf(`logs = ["logs"]
[about]
title = "Release 4"
[[check]]
id = "R1"
assert = "v < 5"
[[check]]
forbid = "high.dot"
[[waiver]]
check = "R1"
log = "logs/run2.csv"
sha256 = "%x"
from = 0
to = 5
reason = "The probe slipped."
`, sha256.Sum256(a.AwaitFile("logs/run2.csv"))))
	a.Start("plan.toml")
	a.AwaitText("2 passed, 3 failed, 1 waived")
	for _, export := range []struct{ command, flag, file string }{
		{"Export the report as HTML…", "--report", "report.html"},
		{"Export the results as a workbook…", "--results", "results.xlsx"},
		{"Export the verdicts as CSV…", "--results", "verdicts.csv"},
	} {
		a.Menu("Checks", export.command)
		a.ChooseFile(a.Path(export.file))
		args := []string{"check", "--plan", a.Path("plan.toml"), export.flag, a.Path("command-" + export.file)}
		cli.Run(t.Context(), args, cli.Streams{Out: io.Discard, Err: io.Discard})
		if !bytes.Equal(a.AwaitFile(export.file), a.AwaitFile("command-"+export.file)) {
			t.Errorf("%s differs from the command's", export.file)
		}
	}
}
