// Package dbc reads CAN databases in Vector's DBC format, and takes signals out of frames.
//
// A database lists messages by identifier, and for each the signals in its
// payload. Real files are written by many tools and edited by hand, so the parser
// reads only the statements that decoding needs, and skips all others unseen.
package dbc

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// MaxSize is the largest file that is read. The whole J1939 standard takes a few megabytes.
const MaxSize = 64 << 20

// Database is what one DBC file says.
type Database struct {
	Messages []*Message
	// Protocol is the attribute ProtocolType.
	Protocol string
	// Skipped lists the lines that should describe a message or a signal, and could not be understood.
	Skipped []int
}

// Message describes the frames with one identifier.
type Message struct {
	Name     string
	ID       uint32
	Extended bool // the identifier has 29 bits, not 11
	// J1939 means that only the parameter group in the identifier counts, and not its sender or priority.
	J1939   bool
	Signals []*Signal
}

// Equal reports whether two messages have the same name and signals of the same names.
func (m *Message) Equal(other *Message) bool {
	return m.Name == other.Name && slices.EqualFunc(m.Signals, other.Signals, func(a, b *Signal) bool { return a.Name == b.Name })
}

// Load reads the database in a file. Its errors name the file.
func Load(path string) (*Database, error) {
	file, err := os.Open(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("the DBC file %s does not exist", path)
	}
	if err != nil {
		return nil, fmt.Errorf("the DBC file cannot be opened: %w", err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, MaxSize+1))
	if err != nil {
		return nil, fmt.Errorf("the DBC file cannot be read: %w", err)
	}
	if len(text) > MaxSize {
		return nil, fmt.Errorf("the DBC file %s is larger than the limit of %d MiB", path, MaxSize>>20)
	}
	database, err := Parse(text)
	if err != nil {
		return nil, fmt.Errorf("the DBC file %s %w", path, err)
	}
	return database, nil
}
