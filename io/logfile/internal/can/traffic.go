// Package can reads logs of CAN frames, and decodes their signals with DBC databases.
//
// Each format only has to find the frames, and hand them to a [Traffic]. That
// sorts them into one stream for each sender, keeping the stamps and the payloads in the store.
// A stream becomes a table, and a signal is taken out of its payloads only when
// it is asked for.
package can

import (
	"context"
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/dbc"
	"zonescope/io/logfile/internal/source"
)

const (
	// maxStreams bounds the identifiers of a log. A vehicle has some hundreds.
	maxStreams = 50_000
	// MaxPayload is the longest payload of a frame, that of CAN FD.
	MaxPayload = 64
	// idMask keeps the 29 bits of an extended identifier.
	idMask = 1<<29 - 1
)

// Frame is a data frame. Remote and error frames carry no values, so formats leave them out.
type Frame struct {
	Time     int64 // in nanoseconds
	Bus      uint16
	ID       uint32
	Extended bool
	Data     []byte
}

// PayloadSize is the number of bytes for which a data length code of CAN FD stands.
func PayloadSize(code int) int {
	if code <= 8 {
		return code
	}
	return [...]int{12, 16, 20, 24, 32, 48, 64}[min(code, 15)-9]
}

// address is a frame's bus and identifier in one word, which maps look up fastest.
type address uint64

const extendedBit = 1 << 31

func addressOf(bus uint16, id uint32, extended bool) address {
	id &= idMask
	if extended {
		id |= extendedBit
	}
	return address(bus)<<32 | address(id)
}

func (a address) bus() uint16    { return uint16(a >> 32) }
func (a address) id() uint32     { return uint32(a) & idMask }
func (a address) extended() bool { return a&extendedBit != 0 }
func (a address) String() string { return fmt.Sprintf("0x%X", a.id()) }

// stream is the payloads of the frames with one address.
type stream struct {
	source.Stream
	address
	catalog  *catalog       // of its bus; nil without a database
	messages []*dbc.Message // what the databases say of it; they may disagree
	ignored  bool           // there are databases, and none knows it
	longest  int            // payload
}

// Traffic is the frames of a log.
type Traffic struct {
	databases []*dbcFile
	catalogs  []*catalog
	streams   []*stream
	byAddress map[address]*stream
	firstTime int64
	busNames  []string // where the format has names and not numbers
	transfers map[address]*transfer
}

// NewTraffic starts an empty log, to be decoded with the DBC files that [SplitBus] finds in a list.
func NewTraffic(entries []string) (*Traffic, error) {
	databases, err := loadDatabases(entries)
	return &Traffic{databases: databases, byAddress: map[address]*stream{}, transfers: map[address]*transfer{}}, err
}

// Empty reports whether no frame has been added.
func (t *Traffic) Empty() bool { return len(t.streams) == 0 }

// Add takes the next frame. It does not keep f.Data.
func (t *Traffic) Add(f *Frame) error {
	a := addressOf(f.Bus, f.ID, f.Extended)
	s := t.byAddress[a]
	if s == nil {
		if len(t.byAddress) >= maxStreams {
			return fmt.Errorf("the log has more than the limit of %d different identifiers", maxStreams)
		}
		if t.Empty() {
			t.firstTime = f.Time
		}
		s = t.newStream(a)
	}
	if !s.ignored {
		s.longest = max(s.longest, len(f.Data))
		if err := s.Add(f.Time, f.Data); err != nil {
			return err
		}
	}
	if f.Extended && s.catalog != nil && len(s.catalog.groups) > 0 {
		if whole := t.reassemble(f); whole != nil {
			return t.Add(whole)
		}
	}
	return nil
}

// Sort puts the frames in the order of their stamps, for a format that keeps several runs of them.
func (t *Traffic) Sort(ctx context.Context) error {
	for _, s := range t.streams {
		if err := s.Sort(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (t *Traffic) newStream(a address) *stream {
	s := &stream{address: a}
	if t.databases != nil {
		s.catalog = t.catalogFor(a.bus())
		s.messages = s.catalog.find(a)
		s.ignored = s.messages == nil
	}
	// A J1939 sender may change the priority of a message, which stays the same message.
	if slices.ContainsFunc(s.messages, func(m *dbc.Message) bool { return m.J1939 }) {
		for priority := range address(8) {
			twin := t.byAddress[a&^priorityBits|priority<<priorityShift]
			if twin != nil && slices.Equal(twin.messages, s.messages) {
				t.byAddress[a] = twin
				return twin
			}
		}
	}
	t.streams, t.byAddress[a] = append(t.streams, s), s
	return s
}

func (t *Traffic) busName(bus uint16) string {
	if int(bus) < len(t.busNames) {
		return t.busNames[bus]
	}
	return fmt.Sprint("CAN", bus)
}
