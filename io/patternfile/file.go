// Package patternfile reads and writes patterns as Graphviz DOT.
//
// A [File] keeps the text that it was read from. Saving changes that text only
// where the pattern has changed, so comments, layout and unknown attributes stay.
package patternfile

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"zonescope/engine/pattern"
	"zonescope/internal/lang/syntax"
	"zonescope/io/atomicfile"
)

// Limits on a file, beyond those on a pattern that can run.
const (
	maxBytes    = 2 << 20
	maxElements = 100_000 // nodes, edges and subgraphs
	// maxValueBytes counts a default once for each node or edge that it applies to.
	maxValueBytes = 4 * maxBytes
)

// File is a pattern together with its text. It never changes.
type File struct {
	// Pattern is what the text says. Callers change only clones of it.
	Pattern *pattern.Pattern

	name string
	line *pattern.Line // if the pattern was given as one
	*document
}

const emptyText = "digraph {\n}\n"

// New is a file with an empty pattern.
func New() *File {
	f, _ := Parse("untitled", []byte(emptyText))
	return f
}

// Load reads the file at path.
func Load(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	src, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if err != nil {
		return nil, err
	}
	return Parse(path, src)
}

// Parse reads a DOT digraph. It does not check the conditions and guards, so an
// unfinished pattern is not an error. An error reads "name:line:column: message".
func Parse(name string, src []byte) (*File, error) {
	if len(src) > maxBytes {
		return nil, fmt.Errorf("%s:1:1: a pattern file has at most %d MB; is this the log?", name, maxBytes>>20)
	}
	src = syntax.ToUTF8(src)
	if bytes.IndexByte(src, 0) >= 0 {
		return nil, fmt.Errorf("%s:1:1: this is not text: a pattern file is a Graphviz digraph", name)
	}
	text := string(src)
	d, err := read(text, budget{maxElements, maxValueBytes})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", syntax.Position(name, text, err.Offset), err)
	}
	return &File{Pattern: d.pattern.Clone(), name: name, document: d}, nil
}

// Attribute is the value of an attribute of the whole graph, or empty.
func (f *File) Attribute(name string) string {
	value, _ := f.prose(f.settings[name])
	return value
}

// Save writes [File.Format] of p to path. If that fails, a file that was there
// stays whole. The IDs in p go on referring to f.
func (f *File) Save(path string, p *pattern.Pattern) error {
	return atomicfile.WriteFile(path, f.Format(p))
}
