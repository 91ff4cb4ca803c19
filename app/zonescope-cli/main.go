// Command zonescope-cli matches timed patterns against logs, with no display.
package main

import (
	"os"

	"zonescope/app/internal/cli"
)

func main() { os.Exit(cli.Main()) }
