//go:build unix

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
)

// A child's peak memory starts at its parent's, so logs are simulated by another
// process of this program, which gets this as its first argument.
const writeLogArgument = "write-log"

// logSpec is a simulated log.
type logSpec struct {
	rows      int
	hz, noise float64
	format    string // a key of writers, or flickerFormat
}

func (s logSpec) String() string { return fmt.Sprintf("%d rows, %v Hz", s.rows, s.hz) }

// log is the path of a simulated log, which it writes the first time.
func (b *bench) log(s logSpec) string {
	fields := strings.Fields(fmt.Sprintln(s.rows, s.hz, s.noise, s.format))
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
	_, scanErr := fmt.Sscan(strings.Join(arguments[1:], " "), &s.rows, &s.hz, &s.noise, &s.format)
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
	if s.format == flickerFormat {
		return writeFlicker(out, s.rows)
	}
	cruise := signaltest.Cruise(s.rows, s.hz, s.noise)
	speed, speedErr := samples(cruise, 0)
	setPoint, setPointErr := samples(cruise, 1)
	if err := errors.Join(speedErr, setPointErr); err != nil {
		return err
	}
	return writers[s.format](out, simulated{s.hz, speed, setPoint})
}

func samples(log *signal.Log, channel int) ([]float64, error) {
	column, err := log.Column(context.Background(), channel)
	if err != nil {
		return nil, err
	}
	series, err := column.Series(context.Background(), log.Span)
	return series.Values, err
}
