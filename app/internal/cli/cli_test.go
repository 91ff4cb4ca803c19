package cli

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// root is the top of the checkout.
const root = "../../.."

// TestMain puts the program on the PATH of the scripts and of the manual's commands.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){programName: func() { os.Exit(Main()) }})
}

// TestScripts runs the scenarios in testdata. Each starts with the files in
// testdata/files, and has these commands beside the usual ones:
//
//	status N ARG…   runs the program and wants the exit status N
//	valid FILE      wants a well-formed PNG, SVG or XML file
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata",
		UpdateScripts: os.Getenv("UPDATE") != "",
		Setup:         func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS("testdata/files")) },
		Cmds:          map[string]func(*testscript.TestScript, bool, []string){"status": statusCommand, "valid": validCommand, "zip": zipCommand},
	})
}

func statusCommand(ts *testscript.TestScript, _ bool, args []string) {
	status := 0
	var exit interface{ ExitCode() int }
	if err := ts.Exec(programName, args[1:]...); errors.As(err, &exit) {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", status, args[0])
	}
}

func validCommand(ts *testscript.TestScript, _ bool, args []string) {
	content := strings.NewReader(ts.ReadFile(args[0]))
	if filepath.Ext(args[0]) == ".png" {
		_, err := png.Decode(content)
		ts.Check(err)
		return
	}
	var document struct{}
	ts.Check(xml.NewDecoder(content).Decode(&document))
}

// output runs a command in this process, with input on its standard input, and wants status 0.
func output(t testing.TB, input string, args ...string) []byte {
	t.Helper()
	var out, messages bytes.Buffer
	if status := Run(t.Context(), args, Streams{strings.NewReader(input), &out, &messages}); status != statusRan {
		t.Fatalf("%v: status %d: %s", args, status, &messages)
	}
	return out.Bytes()
}

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	for _, c := range commands() {
		help, examples := string(output(t, "", c.name, "--help")), 0
		for line := range strings.Lines(help) {
			_, example, found := strings.Cut(line, "    "+programName+" ")
			if !found || strings.ContainsAny(example, `"'<>`) {
				continue
			}
			examples++
			if _, err := parse(strings.Fields(example), Streams{Out: io.Discard, Err: io.Discard}); err != nil {
				t.Errorf("%s: %v", example, err)
			}
		}
		if examples == 0 {
			t.Errorf("the help of %s has no example:\n%s", c.name, help)
		}
	}
}

func TestCancelledCommandsSaySoAndWriteNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	folder := t.TempDir()
	pattern, log := "testdata/files/paper.dot", "testdata/files/paper.csv"
	for _, args := range [][]string{
		{"match", pattern, log},
		{"score", pattern, log},
		{"find", pattern, log},
		{"map", pattern, log, "-o", filepath.Join(folder, "map.png")},
		{"check", "--forbid", pattern, log, "--junit", filepath.Join(folder, "junit.xml")},
	} {
		var messages bytes.Buffer
		status := Run(ctx, args, Streams{Out: io.Discard, Err: &messages})
		if status != statusError || messages.String() != programName+": interrupted\n" {
			t.Errorf("%v: status %d: %q", args, status, &messages)
		}
	}
	if files, _ := os.ReadDir(folder); len(files) > 0 {
		t.Errorf("left behind: %v", files)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("the disk is full") }

func TestAFailedWriteIsAnError(t *testing.T) {
	pattern, log := "testdata/files/paper.dot", "testdata/files/paper.csv"
	for _, args := range [][]string{
		{"match", pattern, log},
		{"score", pattern, log},
		{"find", pattern, log},
		{"find", pattern, log, "--format", "jsonl"},
		{"find", pattern, log, "--format", "csv"},
		{"map", pattern, log, "-o", "-"},
		{"info", log},
		{"check", "--require", pattern, log},
		{"check", "--assert", "x > 0", log, "--format", "jsonl"},
		{"templates"},
	} {
		var messages bytes.Buffer
		status := Run(t.Context(), args, Streams{Out: fullDisk{}, Err: &messages})
		if status != statusError || !strings.Contains(messages.String(), "the disk is full") {
			t.Errorf("%v: status %d: %q", args, status, &messages)
		}
	}
}

func TestATotalOnADenseLogPointsToIntegral(t *testing.T) {
	log := "time [s],x\n"
	for i := range 100 {
		log += fmt.Sprintf("%d,%d\n", i, 10+i%2)
	}
	for flags, want := range map[string]bool{"--semiring maxplus": true, "--semiring maxplus --to 10": false, "--semiring supinf": false} {
		var messages bytes.Buffer
		status := Run(t.Context(), append([]string{"score", "x > 0", "-"}, strings.Fields(flags)...), Streams{strings.NewReader(log), io.Discard, &messages})
		if status != statusRan || strings.Contains(messages.String(), "integral") != want {
			t.Errorf("%s: status %d: %q", flags, status, &messages)
		}
	}
}

// zipCommand is "zip FILE FOLDER".
func zipCommand(ts *testscript.TestScript, _ bool, args []string) {
	out, err := os.Create(ts.MkAbs(args[0]))
	ts.Check(err)
	defer out.Close()
	w := zip.NewWriter(out)
	ts.Check(w.AddFS(os.DirFS(ts.MkAbs(args[1]))))
	ts.Check(w.Close())
}
