//go:build unix

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

func TestOutputsKeepWhatARedirectedFileHas(t *testing.T) {
	const check = programName + " check --require 'x > 0' log.csv "
	for script, want := range map[string]string{
		"{ echo first; " + check + "--junit /dev/stdout; echo last; } > out": `^first\nPASS .*<testsuites.*last\n$`,
		"echo first > out; " + check + "--junit /dev/stderr 2>> out":         `^first\n<\?xml`,
		"echo first > out; " + check + "--junit /dev/fd/3 3>> out":           `^first\n<\?xml`,
		check + "--junit /dev/null --report /dev/null > out":                 `^PASS `,
		check + "--junit - --report /dev/stdout > out 2>&1":                  `two outputs`,
		"ln -s new link; " + check + "--junit link --report new 2> out":      `two outputs`,
		programName + " map 'x > 0' - -o log.csv < log.csv 2> out":           `would replace an input`,
		check + "--junit - >> log.csv 2> out":                                `would replace an input`,
	} {
		shell := exec.CommandContext(t.Context(), "sh", "-c", `printf 'time [s],x\n0,1\n1,1\n' > log.csv; `+script)
		shell.Dir = t.TempDir()
		_ = shell.Run() // the file tells how it went
		if got, err := os.ReadFile(filepath.Join(shell.Dir, "out")); !regexp.MustCompile("(?s)" + want).Match(got) {
			t.Errorf("%s: got %q (%v)", script, got, err)
		}
	}
}
