//go:build !linux

package main

import (
	"github.com/sqweek/dialog"

	"zonescope/app/internal/desktop"
)

func addFilters(b *dialog.FileBuilder, q desktop.FileQuestion) {
	b.Filter(q.Kind, q.Extensions...).Filter("All files", "*")
}

// Only GTK's dialogs need these.
func prepareDialog(string) {}
func flushDialogs()        {}
