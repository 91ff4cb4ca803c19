package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestManual runs the commands in the ```console blocks of the manual.
//
// A line that starts with "$ " is a command for sh, and the lines below it are
// what it prints. There "..." stands for any text, and on a line of its own for
// any lines. A page runs from top to bottom in a scratch copy of the checkout's
// top folder. A fenced block after "<!-- file: NAME -->" is written to that file.
func TestManual(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the manual's commands need sh")
	}
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil || len(pages) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			if err != nil {
				t.Fatal(err)
			}
			runPage(t, string(text))
		})
	}
}

var (
	fencedBlock = regexp.MustCompile("(?ms)^(?:<!-- file: (\\S+) -->\\s*)?```(\\w*)\n(.*?)^```$")
	prompt      = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*.*)\n`)
)

func runPage(t *testing.T, text string) {
	folder, status := scratchCheckout(t), 0
	for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
		file, language, body := block[1], block[2], block[3]
		if file != "" {
			if err := os.WriteFile(filepath.Join(folder, file), []byte(body), 0o600); err != nil {
				t.Fatal(err)
			}
		} else if language == "console" {
			outputs := prompt.Split(body, -1)[1:]
			for i, command := range prompt.FindAllStringSubmatch(body, -1) {
				status = runCommand(t, folder, status, command[1], outputs[i])
			}
		}
	}
}

func scratchCheckout(t *testing.T) string {
	folder := t.TempDir()
	for _, name := range []string{"assets", "docs", "testdata"} {
		original, err := filepath.Abs(filepath.Join(root, name))
		if err == nil {
			err = os.Symlink(original, filepath.Join(folder, name))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

// runCommand hands on the status of the command before, for the sake of "echo $?".
func runCommand(t *testing.T, folder string, before int, command, want string) (status int) {
	shell := exec.CommandContext(t.Context(), "sh", "-c", fmt.Sprintf("(exit %d); %s", before, command))
	shell.Dir = folder
	got, err := shell.CombinedOutput()
	if shell.ProcessState == nil {
		t.Fatal(err)
	}
	status = shell.ProcessState.ExitCode()
	if !fits(string(got), want) || status > statusFailed && status != statusUndecided && !strings.Contains(want, programName+":") {
		t.Errorf("$ %s\nhas the status %d and prints\n%s\nwhere the manual shows\n%s", command, status, got, want)
	}
	return status
}

// fits reports whether output is as shown, but for the ellipses and for white space at the end.
func fits(output, shown string) bool {
	whole := func(text string) string { return strings.TrimPrefix(strings.TrimRight(text, " \n")+"\n", "\n") }
	var expression strings.Builder
	for line := range strings.Lines(whole(shown)) {
		if line == "...\n" {
			expression.WriteString(`(?:.*\n)*`)
		} else {
			expression.WriteString(strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`))
		}
	}
	return regexp.MustCompile("^" + expression.String() + "$").MatchString(whole(output))
}

func TestFits(t *testing.T) {
	for _, c := range []struct {
		output, shown string
		want          bool
	}{
		{"", "", true},
		{"a\n", "", false},
		{"a\nb\n", "a\n", false},
		{"a\nb\nc\n", "a\n...\n", true},
		{"a\nc\n", "a\n...\nc\n\n", true},
		{"a\nb\n", "...\nc\n", false},
		{"1.2345 s\n", "1.23... s\n", true},
		{"1x2\n", "1.2\n", false},
	} {
		if got := fits(c.output, c.shown); got != c.want {
			t.Errorf("fits(%q, %q) = %v", c.output, c.shown, got)
		}
	}
}
