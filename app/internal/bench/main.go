//go:build unix

// Bench prints the tables of docs/performance.md. Run it from the top of the
// checkout. QTPM names a binary of the paper's tool to compare with. With -processor
// the tables give processor time, which other work on the machine hardly changes.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) > 1 && os.Args[1] == writeLogArgument {
		writeLog(os.Args[2:])
		return
	}
	processor := flag.Bool("processor", false, "give processor time in place of wall time")
	flag.Parse()
	if err := run(flag.Args(), *processor); err != nil {
		log.Fatal("bench: ", err)
	}
}

// run prints the parts that are named, or all of them.
func run(only []string, processor bool) error {
	folder, err := os.MkdirTemp("", "zonescope-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	b := &bench{folder: folder, cli: filepath.Join(folder, "zonescope-cli"), qtpm: os.Getenv("QTPM"), processor: processor}
	if err := goCommand("build", "-o", b.cli, "./app/zonescope-cli"); err != nil {
		return err
	}
	for _, part := range []struct {
		name  string
		print func()
	}{
		{"zones", b.exactZones}, {"growth", b.growth}, {"dense", b.denseLogs}, {"hard", b.thresholdsInTheNoise},
		{"loops", b.loopsAndWaits}, {"lines", b.ordinaryLines},
		{"requirements", b.requirements}, {"totals", b.totals}, {"terms", b.terms}, {"files", b.severalFiles},
		{"memory", b.memory}, {"report", b.report}, {"clicks", b.clicks}, {"window", b.window},
	} {
		if b.err == nil && (len(only) == 0 || slices.Contains(only, part.name)) {
			part.print()
		}
	}
	return b.err
}

// bench keeps the first error, after which nothing more runs or is printed.
type bench struct {
	folder, cli, qtpm string
	processor         bool // times are processor times
	err               error
}

func (b *bench) table(title string, columns ...string) {
	if b.err == nil {
		fmt.Printf("\n%s\n\n", title)
	}
	b.row(columns...)
	b.row(slices.Repeat([]string{"---"}, len(columns))...)
}

func (b *bench) row(cells ...string) {
	if b.err == nil {
		fmt.Printf("| %s |\n", strings.Join(cells, " | "))
	}
}

func (b *bench) window() {
	fmt.Print("\nThe window on a million rows\n\n")
	b.err = goCommand("test", "-tags", "ci", "-run", "^$", "-bench", "^Benchmark(FirstPicture|Click|Play|Cancel|Frame|Drag)$",
		"./app/internal/workbench", "./ui/signalplot", "./ui/resultmap", "./ui/editor")
}

func goCommand(arguments ...string) error {
	command := exec.Command("go", arguments...)
	command.Env, command.Stdout, command.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stdout, os.Stderr
	return command.Run()
}
