//go:build unix

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"zonescope/engine/signal/signaltest"
)

// A child's peak memory starts at its parent's, so logs are simulated by another
// process of this program, which gets this as its first argument.
const writeLogArgument = "write-log"

// logSpec is a simulated log, as CSV or in qtpm's form.
type logSpec struct {
	rows      int
	hz, noise float64
	forQTPM   bool
}

func (s logSpec) String() string { return fmt.Sprintf("%d rows, %v Hz", s.rows, s.hz) }

// log is the path of a simulated log, which it writes the first time.
func (b *bench) log(s logSpec) string {
	fields := strings.Fields(fmt.Sprintln(s.rows, s.hz, s.noise, s.forQTPM))
	path := filepath.Join(b.folder, strings.Join(fields, "_"))
	if _, err := os.Stat(path); err != nil && b.err == nil {
		command := exec.Command(os.Args[0], append([]string{writeLogArgument, path}, fields...)...)
		command.Stderr = os.Stderr
		b.err = command.Run()
	}
	return path
}

func writeLog(arguments []string) {
	var s logSpec
	_, scanErr := fmt.Sscan(strings.Join(arguments[1:], " "), &s.rows, &s.hz, &s.noise, &s.forQTPM)
	file, createErr := os.Create(arguments[0])
	if err := errors.Join(scanErr, createErr); err != nil {
		log.Fatal(err)
	}
	out := bufio.NewWriter(file)
	if err := errors.Join(s.write(out), out.Flush(), file.Close()); err != nil {
		log.Fatal(err)
	}
}

func (s logSpec) write(out *bufio.Writer) error {
	simulated := signaltest.Cruise(s.rows, s.hz, s.noise)
	speed, speedErr := simulated.Series(context.Background(), 0)
	setPoint, setPointErr := simulated.Series(context.Background(), 1)
	if !s.forQTPM {
		fmt.Fprintln(out, "time [s],v,v_ref")
	}
	lag := int(math.Round(10 * s.hz))
	for i, v := range speed.Values {
		if ref := setPoint.Values[i]; s.forQTPM {
			fmt.Fprintf(out, "%.10g\t%.10g\t%v\t%.10g\t%.10g\n", float64(i+1)/s.hz, v, ref, math.Abs(v-ref), v-speed.Values[max(i-lag, 0)])
		} else {
			fmt.Fprintf(out, "%s,%.10g,%v\n", simulated.Tick.Format(speed.Stamps[i]), v, ref)
		}
	}
	return errors.Join(speedErr, setPointErr)
}
