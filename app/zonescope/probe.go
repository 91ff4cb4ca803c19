//go:build windowtest

package main

import (
	"os"

	"zonescope/app/internal/windowtest/probe"
)

func init() { go probe.Serve(os.Stdin, os.Stdout) }
