// Package assets holds the files that are built into the programs.
package assets

import "embed"

//go:generate go run ./internal/makedemo demo/bench.csv

// DemoLog is a simulated run of a car on a roller bench, as CSV.
//
//go:embed demo/bench.csv
var DemoLog []byte

// DemoPattern finds the overshoots in [DemoLog], as DOT.
//
//go:embed demo/overshoot.dot
var DemoPattern []byte

// Templates has the built-in patterns, as templates/NAME.dot.
//
//go:embed templates/*.dot
var Templates embed.FS
