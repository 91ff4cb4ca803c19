// Package crashlog keeps the stacks of panics in a file, because nobody sees the
// standard error of a program that was started from a desktop.
package crashlog

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"sync"
	"time"
)

// maxSize bounds the file, as a fault may recur for every row of a followed log.
// A full file is renamed, so the latest megabyte or two are kept.
const maxSize = 1 << 20

// Log is the file crash.log in a folder. Both are made when they are first needed.
type Log struct {
	path, program string
	mu            sync.Mutex // keeps entries whole
}

// New returns the crash log of a folder. program is the name and version to put in each entry.
func New(folder, program string) *Log {
	return &Log{path: filepath.Join(folder, "crash.log"), program: program}
}

// Record appends the report of a panic, and returns the path of the file.
func (l *Log) Record(report string) (path string, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	file, err := l.open()
	if err != nil {
		return "", err
	}
	defer file.Close()
	_, err = fmt.Fprintf(file, "%s, %s on %s/%s\n%s", time.Now().Format(time.RFC3339), l.program, runtime.GOOS, runtime.GOARCH, report)
	return l.path, err
}

// CaptureFatal makes the runtime copy to the log what it prints when the program
// dies, as it does from a panic on the main goroutine.
func (l *Log) CaptureFatal() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	file, err := l.open()
	if err != nil {
		return err
	}
	defer file.Close() // the runtime keeps a duplicate
	return debug.SetCrashOutput(file, debug.CrashOptions{})
}

func (l *Log) open() (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(l.path), 0o700); err != nil {
		return nil, err
	}
	if info, err := os.Stat(l.path); err == nil && info.Size() > maxSize {
		_ = os.Rename(l.path, l.path+".old") // Windows refuses while the file is open, and it then keeps growing
	}
	return os.OpenFile(l.path, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
}
