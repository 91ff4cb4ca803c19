//go:build !linux

package main

// checkDisplay has nothing to check: macOS and Windows always have a display.
func checkDisplay() error { return nil }
