//go:build !linux

package main

// flushDialogs has nothing to do: only GTK's dialogs need it.
func flushDialogs() {}
