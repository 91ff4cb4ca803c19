package main

import (
	"bytes"
	"context"
	"fmt"
	"os"

	"zonescope/assets"
	"zonescope/engine/pattern"
	"zonescope/engine/survey"
	"zonescope/io/logfile"
	"zonescope/io/patternfile"
	"zonescope/io/report"
)

// withoutDisplay does what it can where the window cannot open, and says why.
func withoutDisplay(why error, hasFiles bool) error {
	if hasFiles {
		return fmt.Errorf("the window cannot open, as %w. Try: zonescope-cli find PATTERN LOG", why)
	}
	fmt.Fprintf(os.Stderr, "The window cannot open, as %v. These are the demo's events:\n", why)
	ctx := context.Background()
	log, err := logfile.Read(ctx, "demo", bytes.NewReader(assets.DemoLog), logfile.Options{})
	if err != nil {
		return err
	}
	file, err := patternfile.Parse("demo", assets.DemoPattern)
	if err != nil {
		return err
	}
	program, err := file.Compile(log.Log.Header, pattern.Options{})
	if err != nil {
		return err
	}
	events, err := survey.Events(ctx, program, log.Log, survey.EventOptions{})
	if err != nil {
		return err
	}
	_, err = fmt.Print(report.Subject{Pattern: file.Pattern, Program: program, Log: log.Log}.EventTable(events))
	return err
}
