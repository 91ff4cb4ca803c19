//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
)

// A command is repeated until it has run this often or this long.
const (
	maxRuns = 15
	enough  = 3 * time.Second
)

// failedCheck is the exit status of a check that ran, and that some log failed.
const failedCheck = 1

// cost is the median time of a whole process, and its greatest resident memory.
type cost struct {
	time  time.Duration
	bytes int64
}

func (c cost) duration() string {
	if c.time < time.Second {
		return fmt.Sprintf("%.3g ms", c.time.Seconds()*1000)
	}
	return fmt.Sprintf("%.3g s", c.time.Seconds())
}

func (c cost) memory() string { return fmt.Sprintf("%.0f MB", float64(c.bytes)/1e6) }

func (c cost) times(other cost) string {
	ratio := c.time.Seconds() / other.time.Seconds()
	if ratio < 20 {
		return fmt.Sprintf("%.2f ×", ratio)
	}
	return fmt.Sprintf("%.0f ×", ratio)
}

// measure runs a command with its output going to the null device.
func (b *bench) measure(program string, arguments ...string) (c cost) {
	var times []time.Duration
	for began := time.Now(); b.err == nil && len(times) < maxRuns && time.Since(began) < enough; {
		command, start := exec.Command(program, arguments...), time.Now()
		var complaints strings.Builder
		command.Stderr = &complaints
		if err := command.Run(); err != nil && (program != b.cli || command.ProcessState.ExitCode() != failedCheck) {
			b.err = fmt.Errorf("%v: %w\n%s", command, err, &complaints)
			return c
		}
		taken := time.Since(start)
		if b.processor {
			taken = command.ProcessState.UserTime() + command.ProcessState.SystemTime()
		}
		times = append(times, taken)
		slices.Sort(times)
		c = cost{times[len(times)/2], max(c.bytes, peakMemory(command.ProcessState))}
	}
	return c
}

func peakMemory(process *os.ProcessState) int64 {
	peak := process.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak * 1024
}
