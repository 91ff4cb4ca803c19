package runner

import (
	"fmt"
	"log"
	"runtime/debug"
	"sync/atomic"
)

// Fault is a panic, as an error.
type Fault struct {
	// Task says what was being done, as in "reading the log".
	Task string
	// Value is what was passed to panic.
	Value any
	// Log is the file that has the stack. It is empty if that went to standard error.
	Log string
}

func (f *Fault) Error() string {
	message := fmt.Sprintf("this is a fault in Zonescope (%s: %v)", f.Task, f.Value)
	if f.Log != "" {
		message += "; please report it with the file " + f.Log
	}
	return message
}

// Recorder saves the report of a panic, and returns the path of the file that has it.
type Recorder func(report string) (path string, err error)

var recorder atomic.Pointer[Recorder]

// SetRecorder says where the reports of panics go. Until it is called, and
// whenever the recorder fails, they go to standard error.
func SetRecorder(r Recorder) { recorder.Store(&r) }

// newFault records a panic. It must be called while the panic is being recovered, to see its stack.
func newFault(task string, value any) *Fault {
	report := fmt.Sprintf("panic: %v\nwhile %s\n\n%s\n", value, task, debug.Stack())
	if record := recorder.Load(); record != nil {
		if path, err := (*record)(report); err == nil {
			return &Fault{Task: task, Value: value, Log: path}
		}
	}
	log.Print(report)
	return &Fault{Task: task, Value: value}
}
