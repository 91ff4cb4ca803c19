package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"sync"
	"time"
)

// maxLogSize bounds the crash log, as a fault may recur for every row of a
// followed log. A full one is renamed, so the latest megabyte or two are kept.
const maxLogSize = 1 << 20

var crashLog struct {
	sync.Mutex
	path, program string
}

// LogTo sends the stacks of faults to the file crash.log in a folder. The file
// and the folder are made with the first fault. Until LogTo is called, and
// whenever the file cannot be written, stacks go to standard error. program is
// the name and the version that head each entry.
func LogTo(folder, program string) {
	crashLog.Lock()
	defer crashLog.Unlock()
	crashLog.path, crashLog.program = filepath.Join(folder, "crash.log"), program
}

// LogFatal adds to the crash log what the runtime prints when the program dies,
// as from a panic on the main goroutine. It is for a program that is started from
// a desktop, where nobody sees standard error. It needs [LogTo] first.
func LogFatal() error {
	crashLog.Lock()
	defer crashLog.Unlock()
	file, err := openLog(crashLog.path)
	if err != nil {
		return err
	}
	defer file.Close() // the runtime keeps a duplicate
	return debug.SetCrashOutput(file, debug.CrashOptions{})
}

// record logs a panic. It returns the file that has it, if one does.
func record(task string, value any, stack []byte) (path string) {
	crashLog.Lock()
	defer crashLog.Unlock()
	entry := fmt.Sprintf("panic: %v\nwhile %s, at %s, in %s on %s/%s\n\n%s\n",
		value, task, time.Now().Format(time.RFC3339), crashLog.program, runtime.GOOS, runtime.GOARCH, stack)
	if crashLog.path != "" && appendTo(crashLog.path, entry) == nil {
		return crashLog.path
	}
	fmt.Fprint(os.Stderr, entry)
	return ""
}

func appendTo(path, entry string) error {
	file, err := openLog(path)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = file.WriteString(entry)
	return err
}

func openLog(path string) (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && info.Size() > maxLogSize {
		_ = os.Rename(path, path+".old") // Windows refuses while it is open, and it then grows on
	}
	return os.OpenFile(path, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
}
