package runner

import (
	"context"
	"errors"
	"io"
	"log"
	"strings"
	"testing"
)

// recordInMemory collects the reports of panics until the test ends.
func recordInMemory(t *testing.T) *strings.Builder {
	var reports strings.Builder
	SetRecorder(func(report string) (string, error) {
		reports.WriteString(report)
		return "crash.log", nil
	})
	t.Cleanup(func() { recorder.Store(nil) })
	return &reports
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
			reports := recordInMemory(t)
			err := run()
			if _, ok := errors.AsType[*Fault](err); !ok || !strings.Contains(err.Error(), "dividing") || !strings.Contains(err.Error(), "crash.log") {
				t.Errorf("the error is %v", err)
			}
			entry := reports.String()
			for _, want := range []string{"divide by zero", "runner.divideByZero", "while dividing"} {
				if !strings.Contains(entry, want) {
					t.Errorf("the crash log lacks %q:\n%s", want, entry)
				}
			}
		})
	}
}

func TestAnErrorPassesThroughUnlogged(t *testing.T) {
	reports := recordInMemory(t)
	if err := <-Start("reading", func() error { return io.EOF }); !errors.Is(err, io.EOF) {
		t.Errorf("the error is %v", err)
	}
	if reports.Len() > 0 {
		t.Errorf("the error was recorded: %s", reports)
	}
}

func TestAFaultCancelsItsGroup(t *testing.T) {
	recordInMemory(t)
	group, ctx := WithContext(t.Context())
	group.Go("waiting", func() error { <-ctx.Done(); return ctx.Err() })
	group.Go("dividing", divideByZero)
	if err := group.Wait(); err == nil || errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v, want the fault", err)
	}
}

func TestAReportThatCannotBeRecordedIsPrinted(t *testing.T) {
	SetRecorder(func(string) (string, error) { return "crash.log", io.ErrShortWrite })
	defer recorder.Store(nil)
	defer log.SetOutput(log.Writer())
	var printed strings.Builder
	log.SetOutput(&printed)
	err := Do("dividing", divideByZero)
	if err == nil || strings.Contains(err.Error(), "crash.log") || !strings.Contains(printed.String(), "runner.divideByZero") {
		t.Errorf("the error is %v, and the output is %q", err, &printed)
	}
}
