//go:build windowtest

package main

import (
	"os"

	"zonescope/app/internal/windowtest/probe"
	"zonescope/internal/runner"
)

// The tests pass two pipes after standard error, which leaves standard input free for a log.
func init() {
	runner.Start("answering the window tests", func() error {
		probe.Serve(os.NewFile(3, "questions"), os.NewFile(4, "answers"))
		return nil
	})
}
