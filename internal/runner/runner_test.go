package runner

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// logInto sends the crash log to a folder that does not exist yet, and returns its path.
func logInto(t *testing.T) string {
	folder := filepath.Join(t.TempDir(), "new")
	LogTo(folder, "zonescope 1.2.3")
	t.Cleanup(func() { crashLog.path = "" })
	return filepath.Join(folder, "crash.log")
}

func divideByZero() error {
	var zero int
	return errors.New(strings.Repeat("x", 1/zero))
}

func TestAPanicBecomesAMessageAndALogEntry(t *testing.T) {
	for name, run := range map[string]func() error{
		"Do":    func() error { return Do("dividing", divideByZero) },
		"Start": func() error { return <-Start("dividing", divideByZero) },
		"Group": func() error {
			var group Group
			group.Go("dividing", divideByZero)
			return group.Wait()
		},
	} {
		t.Run(name, func(t *testing.T) {
			path := logInto(t)
			err := run()
			if _, ok := errors.AsType[*Fault](err); !ok || !strings.Contains(err.Error(), "dividing") || !strings.Contains(err.Error(), path) {
				t.Errorf("the error is %v", err)
			}
			entry, _ := os.ReadFile(path)
			for _, want := range []string{"divide by zero", "runner.divideByZero", "zonescope 1.2.3"} {
				if !strings.Contains(string(entry), want) {
					t.Errorf("the crash log lacks %q:\n%s", want, entry)
				}
			}
		})
	}
}

func TestAnErrorPassesThroughUnlogged(t *testing.T) {
	path := logInto(t)
	if err := <-Start("reading", func() error { return io.EOF }); !errors.Is(err, io.EOF) {
		t.Errorf("the error is %v", err)
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("there is a crash log")
	}
}

func TestAFaultCancelsItsGroup(t *testing.T) {
	logInto(t)
	group, ctx := WithContext(t.Context())
	group.Go("waiting", func() error { <-ctx.Done(); return ctx.Err() })
	group.Go("dividing", divideByZero)
	if err := group.Wait(); err == nil || errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v, want the fault", err)
	}
}

func TestTheCrashLogIsBounded(t *testing.T) {
	path := logInto(t)
	for range 30 {
		_ = Do("shouting", func() error { panic(strings.Repeat("a", maxLogSize/10)) })
	}
	if info, err := os.Stat(path); err != nil || info.Size() > 2*maxLogSize {
		t.Errorf("the log is %v, %v", info, err)
	}
}
