package cli

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"testing"
	"time"
)

// startOnPipes starts the real program. It is killed if the test takes absurdly long.
func startOnPipes(t *testing.T, args ...string) (program *exec.Cmd, in io.WriteCloser, out *bufio.Scanner) {
	program = exec.CommandContext(t.Context(), programName, args...)
	program.Stderr = &bytes.Buffer{}
	in, err := program.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	printed, err := program.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := program.Start(); err != nil {
		t.Fatal(err)
	}
	watchdog := time.AfterFunc(time.Minute, func() { _ = program.Process.Kill() })
	t.Cleanup(func() { watchdog.Stop() })
	return program, in, bufio.NewScanner(printed)
}

// awaitZone sends rows, and reads on until a zone gives the stretch that score.
func awaitZone(t *testing.T, in io.Writer, out *bufio.Scanner, rows string, from, to time.Duration, score printedScore) {
	t.Helper()
	if _, err := io.WriteString(in, rows); err != nil {
		t.Fatal(err)
	}
	for out.Scan() {
		if zone := decodeLines[printedZone](t, out.Bytes())[0]; zone.Score == score && zone.holds(printedTime(from), printedTime(to)) {
			return
		}
	}
	t.Fatalf("no zone for %v to %v came while the pipe was open", from, to)
}

func TestZonesComeWhileThePipeIsOpen(t *testing.T) {
	program, in, out := startOnPipes(t, "match", "testdata/files/paper.dot", "-", "--format", "jsonl")
	awaitZone(t, in, out, "time,x\n0,10\n7.5,40\n17.5,60\n", 3*time.Second, 15*time.Second, 5)
	awaitZone(t, in, out, "30.5,0\n", 20*time.Second, 25*time.Second, -45)
	in.Close()
	for out.Scan() {
	}
	if err := program.Wait(); err != nil {
		t.Fatalf("%v: %s", err, program.Stderr)
	}
}

func TestAnInterruptEndsTheWaitForAPipe(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent an interrupt")
	}
	program, in, out := startOnPipes(t, "match", "testdata/files/paper.dot", "-", "--format", "jsonl")
	awaitZone(t, in, out, "time,x\n0,10\n7.5,40\n17.5,60\n", 3*time.Second, 15*time.Second, 5)
	if err := program.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	for out.Scan() {
	}
	if err := program.Wait(); program.ProcessState.ExitCode() != statusError {
		t.Fatalf("%v, want status 2: %s", err, program.Stderr)
	}
}

func TestCasesComeWhileThePipeIsOpen(t *testing.T) {
	input, in := io.Pipe()
	printed, out := io.Pipe()
	watchdog := time.AfterFunc(time.Minute, func() { printed.Close() })
	defer watchdog.Stop()
	status := make(chan int, 1)
	go func() {
		status <- Run(t.Context(), []string{"check", "--assert", "when go == 1, within 2 s, x > 5", "-"}, Streams{input, out, out})
		out.Close()
	}()
	lines := bufio.NewScanner(printed)
	for _, step := range [][2]string{
		{"time [s],go,x\n0,0,0\n1,1,0\n2,1,7\n4,0,0\n5,0,0\n", "pass: go became 1 at 1 s"},
		{"6,1,0\n7,1,1\n", "pending: go became 1 at 6 s"},
		{"9,1,1\n", "fail: go became 1 at 6 s"},
	} {
		if _, err := io.WriteString(in, step[0]); err != nil {
			t.Fatal(err)
		}
		for !strings.HasPrefix(lines.Text(), step[1]) {
			if !lines.Scan() {
				t.Fatalf("no line %q came while the pipe was open", step[1])
			}
		}
	}
	in.Close()
	for lines.Scan() {
	}
	if got := <-status; got != statusFailed {
		t.Errorf("the status is %d", got)
	}
}

func TestEventsComeWhileThePipeIsOpen(t *testing.T) {
	for format, want := range map[string][2]string{
		"text": {`^1 +2 +1 s +\+2 `, `^4 +6 +2 s +\+4 `}, "csv": {`^1,2,2,`, `^4,6,4,`}, "jsonl": {`"from":1,"to":2,`, `"from":4,"to":6,`},
	} {
		program, in, out := startOnPipes(t, "find", "x > 5", "-", "--format", format)
		for i, rows := range []string{"time [s],x\n0,0\n1,7\n2,0\n3,0\n", "4,9\n6,0\n7,0\n"} {
			if _, err := io.WriteString(in, rows); err != nil {
				t.Fatal(err)
			}
			for event := regexp.MustCompile(want[i]); !event.Match(out.Bytes()); {
				if !out.Scan() {
					t.Fatalf("no line like %s came while the pipe was open: %s", event, program.Stderr)
				}
			}
		}
		in.Close()
		for out.Scan() {
		}
		if err := program.Wait(); err != nil {
			t.Fatalf("%v: %s", err, program.Stderr)
		}
	}
}
