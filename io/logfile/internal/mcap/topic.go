package mcap

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

const (
	// maxElements is the longest array that becomes channels. A longer one is a picture, a scan or a map.
	maxElements = 256
	maxDepth    = 32
	maxName     = 1024
	// The place of a cell is its start and its length in one word. The length has lengthBits.
	lengthBits, maxCells = 11, 1 << (32 - 11)
)

var errMalformed = errors.New("the message does not fit its definition")

// topic keeps the values of some messages. Each is stored as the number of its
// places, a place for each leaf that was known then, and the cells.
type topic struct {
	source.Stream
	file   *file
	root   node
	leaves []*node
	// spread calls [topic.set] for each value of a message.
	spread func(message []byte) error
	// partial says that a message may carry only some of the values. Otherwise a missing one is no value.
	partial bool

	places []uint32
	cells  source.Cell
	stored []byte
	bad    int // messages
}

// node is a value, or a structure or an array of them.
type node struct {
	name    string
	indexed []*node // its members or elements, as far as they have been seen
	byKey   map[string]*node

	leaf                     int // its number among the leaves, from 1, or 0
	hasText, hasNumber, long bool
}

// topicOf gives nil for a topic that cannot be read.
func (f *file) topicOf(key topicKey) *topic {
	if t, known := f.byKey[key]; known {
		return t
	}
	name := source.Name([]byte(key.name[:min(len(key.name), maxName)]))
	t := &topic{file: f, root: node{name: strings.ReplaceAll(strings.Trim(name, "/"), "/", ".")}}
	var err error
	switch key.encoding {
	case "json":
		t.spread, t.partial = t.spreadJSON, true
	case "cdr", "ros1":
		f.schemaBytes += len(key.text) // each topic parses it anew
		t.spread, err = t.spreaderOf(key.schema, key.encoding == "ros1", f.schemaBytes <= maxSchemas)
	default:
		err = fmt.Errorf("messages in %s are not read", guess.Quote(key.encoding))
	}
	if err != nil {
		f.Omit(name, err.Error())
		t = nil
	} else {
		f.topics = append(f.topics, t)
	}
	f.byKey[key] = t
	return t
}

// child gives a member by its name, or with no name an element. Below nil there is only nil.
func (t *topic) child(parent *node, index int, name string) *node {
	if parent == nil {
		return nil
	}
	if index < len(parent.indexed) && parent.indexed[index] != nil {
		return parent.indexed[index]
	}
	for len(parent.indexed) <= index {
		parent.indexed = append(parent.indexed, nil)
	}
	if name == "" {
		parent.indexed[index] = t.newNode(fmt.Sprintf("%s[%d]", parent.name, index))
	} else {
		parent.indexed[index] = t.newNode(parent.name + "." + name)
	}
	return parent.indexed[index]
}

// newNode gives nil beyond the limit, which [topic.add] then reports.
func (t *topic) newNode(name string) *node {
	t.file.fields++
	if t.file.fields > source.MaxChannels {
		return nil
	}
	return &node{name: source.Name([]byte(strings.TrimPrefix(name[:min(len(name), maxName)], ".")))}
}

// elementsOf is the node for the elements of an array, or nil if that is too long.
func (t *topic) elementsOf(array *node, count int) *node {
	if array == nil || count <= maxElements {
		return array
	}
	if !array.long {
		t.file.Omit(array.name, fmt.Sprintf("arrays of over %d elements are not read", maxElements))
	}
	array.long = true
	return nil
}

// set gives a leaf the cell that has been appended to t.cells.
func (t *topic) set(leaf *node, cells source.Cell) {
	if leaf.leaf == 0 {
		t.leaves = append(t.leaves, leaf)
		leaf.leaf = len(t.leaves)
	}
	for len(t.places) < leaf.leaf {
		t.places = append(t.places, 0)
	}
	t.places[leaf.leaf-1], t.cells = uint32(len(t.cells)<<lengthBits|(len(cells)-len(t.cells))), cells
}

func (t *topic) add(logged int64, message []byte) error {
	t.places, t.cells = t.places[:0], t.cells[:0]
	err := t.spread(message)
	if t.file.fields > source.MaxChannels {
		return source.ErrTooManyChannels
	}
	if err != nil || len(t.cells) >= maxCells {
		t.bad++
		t.places, t.cells = t.places[:0], t.cells[:0]
	}
	t.stored = binary.LittleEndian.AppendUint32(t.stored[:0], uint32(len(t.places)))
	for _, place := range t.places {
		t.stored = binary.LittleEndian.AppendUint32(t.stored, place)
	}
	t.stored = append(t.stored, t.cells...)
	if err := t.file.spend(len(t.stored) / 16); err != nil { // which is about what a value grows by
		return err
	}
	return t.Add(logged, t.stored)
}

func (t *topic) sender(leaf int) source.Sender {
	return func(_ int64, stored []byte, sink source.Sink) {
		count, place := int(binary.LittleEndian.Uint32(stored)), uint32(0)
		if leaf < count {
			place = binary.LittleEndian.Uint32(stored[4+4*leaf:])
		}
		if place == 0 && (!t.partial || count == 0 && t.bad > 0) {
			sink.Float(math.NaN())
		} else {
			source.Cell(stored[4+4*count:][place>>lengthBits:][:place&(1<<lengthBits-1)]).Send(sink)
		}
	}
}

func (f *file) addTables(ctx context.Context) error {
	columns := &source.RowColumns{}
	var faults []string
	for _, t := range f.topics {
		if t.bad > 0 {
			faults = append(faults, fmt.Sprintf("%d of %s", t.bad, t.root.name))
		}
		if len(t.leaves) == 0 || int64(t.bad) == t.Count {
			continue
		}
		if err := t.Sort(ctx); err != nil {
			return err
		}
		table := source.Table{Name: t.root.name, Rows: t.Count}
		table.Time = columns.AddTime(&t.Stream, func(at int64, _ []byte, sink source.Sink) { sink.Exact(source.Decimal(at, 9)) })
		for i, leaf := range t.leaves {
			channel := signal.Channel{Name: leaf.name}
			if leaf.hasText {
				channel.Kind = signal.Text
			} else if !leaf.hasNumber {
				channel.Kind = signal.Flag
			}
			table.Columns = append(table.Columns, columns.Add(&t.Stream, channel, t.sender(i)))
		}
		f.Tables = append(f.Tables, table)
	}
	if faults != nil {
		f.Warn("some messages cannot be decoded, and have no values: %s", guess.List(faults))
	}
	f.Decode, f.unpacked, f.zstd = columns.Decode, nil, nil
	return nil
}
