package source

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// MaxChannels is the most channels that a file may have.
const MaxChannels = 500_000

// ErrTooManyChannels reports a file beyond [MaxChannels].
var ErrTooManyChannels = fmt.Errorf("the file has more than %d channels", MaxChannels)

// ErrCutShort reports a file that ends before its data do.
var ErrCutShort = errors.New("the file is cut short")

// Damaged reports a file that contradicts itself.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged: "+format, args...)
}

// MaxRows is the most rows that a file of some size may hold. Compression lets
// a few bytes claim any number, and each row costs time and room in the temporary folder.
func MaxRows(size int64) int64 { return 1<<24 + 16*size }

// TooManyRows reports a file beyond [MaxRows].
func TooManyRows(size int64) error {
	return fmt.Errorf("the file claims more than %d rows, the limit for its size", MaxRows(size))
}

// maxCells is the most values in all channels together, which bounds the time to read them all.
func maxCells(size int64) int64 { return 1<<30 + 1024*size }

// MaxUnpacked is the most bytes to which a file of some size may unpack.
func MaxUnpacked(size int64) int64 { return 1<<29 + 200*size }

// Recording is the structure of a file, which a format yields.
type Recording struct {
	Format string // with its version
	Size   int64
	Tables []Table
	// Zone is the time zone in which the recording was made, or nil.
	Zone *time.Location
	// Decode sends each sink the cells of the column whose ID is its key, in the
	// file's order. Goroutines may call it at once.
	Decode func(ctx context.Context, sinks map[int]Sink) error

	// Joiner stands between a repeated name and the origin or table that is put
	// before it. If it is empty, a slash does.
	Joiner string
	// Paths says that the names of columns are paths with dots, whose first parts users may leave out.
	Paths bool
	// Gapless says that a value holds until the next however long that takes, so that there are no holes.
	Gapless bool
	// MarksMissing is [table.Column.MarksMissing] for all columns.
	MarksMissing bool
	// UsesDBC says that the file has CAN frames, so that [Options.DBC] applies to it.
	UsesDBC bool
	// LeftOut is the rows that belong to no table, on the clock that all tables then share.
	LeftOut table.LeftOut
	// Dropouts says that the gaps of LeftOut are holes in every channel.
	Dropouts bool
	// Account takes the format's warnings.
	guess.Account

	omissions []omission
}

// Table is columns whose cells belong together row by row.
// Without Time and Grid, its time is looked for among its columns.
type Table struct {
	Name    string // tells apart channels of the same name
	Rows    int64
	Columns []Column
	Time    *Column // the stamps, where the format says which they are
	Grid    *Grid   // the stamps, where they are evenly spaced
	// Zero is when the table's clock read 0, since the Unix epoch. It is zero if unknown.
	Zero stamp.Instant
}

// Grid is evenly spaced stamps.
type Grid = table.Grid

// Column is a channel as the file has it. Its name need not be unique.
type Column struct {
	signal.Channel
	ID     int
	Origin string // the device that it came from; it serves like the table's name
	Single bool   // its floats have 32 bits, and so fewer true digits
	Dated  bool   // its cells are dates
	OfDay  bool   // its cells are clock times, in seconds since midnight
	Sparse bool   // an empty cell is a row that does not carry it, and never a missing value
}

// Sink takes the cells of one column.
type Sink interface {
	Float(v float64) // NaN and the infinities are no value
	Int(v int64)
	Uint(v uint64)         // for a number too large for Int
	Exact(v stamp.Instant) // a decimal; in a dated column, seconds since the Unix epoch
	Text(v []byte)         // UTF-8; the sink does not keep v
	Empty()
	// Limit is the number of first cells that the sink wants. A format may stop after them.
	Limit() int64
}

// Prefixes gives [signal.Header.Prefixes].
func (r *Recording) Prefixes() []string {
	prefixes := map[string]bool{}
	for i := 0; r.Paths && i < len(r.Tables); i++ {
		for _, c := range r.Tables[i].Columns {
			for dot := strings.LastIndexByte(c.Name, '.'); dot > 0 && !prefixes[c.Name[:dot+1]]; dot = strings.LastIndexByte(c.Name[:dot], '.') {
				prefixes[c.Name[:dot+1]] = true
			}
		}
	}
	return slices.Sorted(maps.Keys(prefixes))
}

// omission is the channels that are left out for one reason.
type omission struct {
	reason string
	names  []string
}

// maxReasons bounds the warnings of a file that finds a new reason for each channel.
const maxReasons = 20

// Omit notes that a channel is left out. The reason is a clause, such as
// "complex numbers are not read".
func (r *Recording) Omit(name, reason string) {
	for i := range r.omissions {
		if o := &r.omissions[i]; o.reason == reason || i == maxReasons {
			o.names = append(o.names, name)
			return
		}
	}
	if len(r.omissions) == maxReasons {
		reason = "further features are not read"
	}
	r.omissions = append(r.omissions, omission{reason, []string{name}})
}

func (o omission) String() string { return o.reason + ": left out " + guess.List(o.names) }
