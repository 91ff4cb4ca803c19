package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/internal/logpath"
	"zonescope/io/atomicfile"
	"zonescope/io/logfile"
)

// standardOutput is the path of an output that goes to standard output.
const standardOutput = "-"

// inputPaths lists the files that a run reads.
func inputPaths(options logfile.Options, checks []*spec.Resolved, others ...string) []string {
	paths := slices.Clone(others)
	for _, check := range checks {
		paths = slices.Concat(paths, check.Files(), check.CurveFiles())
	}
	options.MapPaths(func(path string) string {
		paths = append(paths, path)
		return path
	})
	return paths
}

// checkOutputs refuses, before any long work, outputs that cannot be written, or that
// would replace an input or each other. An empty path is no output.
func (s Streams) checkOutputs(inputs []string, outputs ...string) error {
	outputs = slices.DeleteFunc(slices.Clone(outputs), func(path string) bool { return path == "" || path == os.DevNull })
	for i, output := range outputs {
		if folder := stat(filepath.Dir(output), nil); folder == nil || !folder.IsDir() {
			return fmt.Errorf("%s: there is no folder %s to write into", output, filepath.Dir(output))
		}
		existing := stat(output, s.Out)
		if existing != nil && existing.IsDir() {
			return fmt.Errorf("%s is a folder: name a file in it", output)
		}
		isOutput := func(input string) bool { return os.SameFile(stat(input, s.In), existing) }
		if existing != nil && existing.Mode().IsRegular() && slices.ContainsFunc(inputs, isOutput) {
			return fmt.Errorf("%s: the output would replace an input: choose another name", output)
		}
		for _, other := range outputs[:i] {
			if atomicfile.SameTarget(other, output) || os.SameFile(stat(other, s.Out), existing) {
				return fmt.Errorf("%s: two outputs would go to this one place: give each its own name", output)
			}
		}
	}
	return nil
}

// stat describes the file at path, or for "-" the one behind a standard stream. It is nil if there is none.
func stat(path string, stream any) (info os.FileInfo) {
	if path != "-" {
		info, _ = os.Stat(logpath.OnDisk(path))
	} else if file, isFile := stream.(*os.File); isFile {
		info, _ = file.Stat()
	}
	return info
}

// write writes an output, unless its path is empty. A file that a standard stream already
// goes to, as /dev/stdout is, gets it through that stream, so that it keeps what it has.
func (s Streams) write(path string, fill func(io.Writer) error) error {
	switch target := stat(path, nil); {
	case path == "":
		return nil
	case path == standardOutput, os.SameFile(target, stat("-", s.Out)):
		return fill(s.Out)
	case os.SameFile(target, stat("-", s.Err)):
		return fill(s.Err)
	}
	return atomicfile.Write(path, fill)
}
