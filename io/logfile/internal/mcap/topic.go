package mcap

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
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
	// maxLayouts bounds the bytes of memory for the layouts of all topics.
	maxLayouts = 16 << 20
	// The place of a cell is its start and its length in one word. The length has lengthBits.
	lengthBits, maxCells = 11, 1 << (32 - 11)
)

var errMalformed = errors.New("the message does not fit its definition")

// topic keeps the values of some messages. Each is stored as the number of its layout, and then
// its cells. Once the layouts have run out, its own layout stands between those.
type topic struct {
	source.Stream
	file   *file
	root   node
	leaves []*node
	// spread calls [topic.set] for each value of a message. Or it only fills in the cells, and reports that they lie as before.
	spread func(message []byte) (asBefore bool, err error)
	// partial says that a message may carry only some of the values. Otherwise a missing one is no value.
	partial bool

	layouts  []layout
	numberOf map[string]int // of those

	// Of the message in hand:
	layout layout
	number int
	cells  source.Cell
	stored []byte

	bad int // messages
}

// layout has the place of each leaf's cell in 4 bytes, or 0 if there is none. It may end before the last leaves.
type layout []byte

// ownLayout is the number of a layout that is not among those of the topic.
const ownLayout = math.MaxUint8

// node is a value, or a structure or an array of them.
type node struct {
	name    string
	indexed []*node // its members or elements, as far as they have been seen
	byKey   map[string]*node

	leaf                     int // its number among the leaves, from 1, or 0
	hasText, hasNumber, long bool
	member                   *member // says how its cells are coded; without one, each is a [source.Cell]
}

// topicOf gives nil for a topic that cannot be read.
func (f *file) topicOf(key topicKey) *topic {
	if t, known := f.byKey[key]; known {
		return t
	}
	name := source.Name([]byte(key.name[:min(len(key.name), maxName)]))
	t := &topic{file: f, numberOf: map[string]int{}, root: node{name: strings.ReplaceAll(strings.Trim(name, "/"), "/", ".")}}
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
	for len(t.layout) < 4*leaf.leaf {
		t.layout = append(t.layout, 0, 0, 0, 0)
	}
	binary.LittleEndian.PutUint32(t.layout[4*leaf.leaf-4:], uint32(len(t.cells)<<lengthBits|(len(cells)-len(t.cells))))
	t.cells = cells
}

func (t *topic) add(logged int64, message []byte) error {
	before := t.layout
	t.layout, t.cells = t.layout[:0], t.cells[:0]
	asBefore, err := t.spread(message)
	switch {
	case t.file.fields > source.MaxChannels:
		return source.ErrTooManyChannels
	case err != nil:
		t.bad++
		t.layout, t.cells = t.layout[:0], t.cells[:0]
	case asBefore:
		t.layout = before
	}
	if !asBefore {
		t.number = t.enlist()
	}
	t.stored = append(t.stored[:0], byte(t.number))
	if t.number == ownLayout {
		t.stored = append(binary.LittleEndian.AppendUint32(t.stored, uint32(len(t.layout))), t.layout...)
	}
	t.stored = append(t.stored, t.cells...)
	if err := t.file.spend(len(t.stored) / 16); err != nil { // which is about what a value grows by
		return err
	}
	return t.Add(logged, t.stored)
}

// enlist gives the number of the layout in hand.
func (t *topic) enlist() int {
	if number, known := t.numberOf[string(t.layout)]; known {
		return number
	}
	const overhead = 64
	if len(t.layouts) == ownLayout || t.file.layoutBytes > maxLayouts {
		return ownLayout
	}
	t.numberOf[string(t.layout)], t.layouts = len(t.layouts), append(t.layouts, slices.Clone(t.layout))
	t.file.layoutBytes += 2*len(t.layout) + overhead
	return len(t.layouts) - 1
}

func (t *topic) sender(leaf *node) source.Sender {
	return func(_ int64, stored []byte, sink source.Sink) {
		var places, cells []byte
		if number := stored[0]; number == ownLayout {
			size := binary.LittleEndian.Uint32(stored[1:])
			places, cells = stored[5:5+size], stored[5+size:]
		} else {
			places, cells = t.layouts[number], stored[1:]
		}
		var place uint32
		if 4*leaf.leaf <= len(places) {
			place = binary.LittleEndian.Uint32(places[4*leaf.leaf-4:])
		}
		switch cell := cells[place>>lengthBits:][:place&(1<<lengthBits-1)]; {
		case place == 0 && (!t.partial || len(places) == 0 && t.bad > 0):
			sink.Float(math.NaN())
		case leaf.member != nil:
			leaf.member.send(cell, sink)
		default:
			source.Cell(cell).Send(sink)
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
		table.Time = columns.AddTime(t.Stamps(), func(at int64, _ []byte, sink source.Sink) { sink.Exact(source.Decimal(at, 9)) })
		// The plot starts with the first channels, and a header's stamp would tell nothing there.
		inHeader := func(n *node) int { return strings.Count(n.name[min(len(t.root.name), len(n.name)):], ".header.") }
		slices.SortStableFunc(t.leaves, func(a, b *node) int { return inHeader(a) - inHeader(b) })
		for _, leaf := range t.leaves {
			channel := signal.Channel{Name: leaf.name}
			if leaf.hasText {
				channel.Kind = signal.Text
			} else if !leaf.hasNumber {
				channel.Kind = signal.Flag
			}
			table.Columns = append(table.Columns, columns.Add(&t.Stream, channel, t.sender(leaf)))
		}
		f.Tables = append(f.Tables, table)
	}
	if faults != nil {
		f.Warn("some messages cannot be decoded, and have no values: %s", guess.List(faults))
	}
	f.Decode, f.unpacked, f.zstd = columns.Decode, nil, nil
	return nil
}
