package can

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/dbc"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// column is a signal of a stream, or with no signal its stamps.
type column struct {
	stream *stream
	signal *dbc.Signal
}

// tableMaker turns streams into the tables of a recording.
type tableMaker struct {
	*Traffic
	recording *source.Recording
	zero      stamp.Instant
	firstID   int
	columns   []column
}

// AddTo gives a recording a table for each stream. Zero is when the stamps were 0, if that
// is known. The new columns have IDs from firstID on; the recording's own Decode keeps the lower ones.
func (t *Traffic) AddTo(ctx context.Context, r *source.Recording, zero stamp.Instant, firstID int) error {
	b := &tableMaker{Traffic: t, recording: r, zero: zero, firstID: firstID}
	slices.SortFunc(t.streams, func(s, u *stream) int { return cmp.Or(cmp.Compare(s.id(), u.id()), cmp.Compare(s.address, u.address)) })
	r.UsesDBC, r.Decode = true, b.decoder(r.Decode)
	if buses := b.busesOf(t.streams); len(buses) > 1 {
		r.Decide("buses", guess.List(buses))
	}
	if t.databases == nil {
		r.Suggest("the log holds raw CAN frames, whose bytes are shown as channels: give --dbc FILE to decode their signals", guess.DBC)
		return b.addBytes()
	}
	r.Joiner = "." // as CAN tools write a signal of a message
	b.reportDatabases()
	if err := b.addSignals(ctx); err != nil {
		return err
	}
	return b.reportUnknown()
}

func (b *tableMaker) addBytes() error {
	namesakes := map[uint32][]*stream{}
	for _, s := range b.streams {
		namesakes[s.id()] = append(namesakes[s.id()], s)
	}
	for _, s := range b.streams {
		signals := make([]*dbc.Signal, s.longest)
		for i := range signals {
			signals[i] = dbc.Byte(fmt.Sprintf("%v.byte%d", s.address, i), i)
		}
		if err := b.addTable(s, "", b.distinction(s, namesakes[s.id()], false), signals); err != nil {
			return err
		}
	}
	return nil
}

func (b *tableMaker) addSignals(ctx context.Context) error {
	namesakes := map[string][]*stream{}
	for _, s := range b.streams {
		for _, m := range s.messages {
			namesakes[m.Name] = append(namesakes[m.Name], s)
		}
	}
	for _, s := range b.streams {
		if len(s.messages) > 1 {
			b.recording.Warn("%v is both %s and %s in the DBC files, and is decoded as each", s.address, s.messages[0].Name, s.messages[1].Name)
		}
		for _, m := range s.messages {
			signals, err := b.sent(ctx, s, m)
			if err != nil {
				return err
			}
			if err := b.addTable(s, m.Name, b.distinction(s, namesakes[m.Name], true), signals); err != nil {
				return err
			}
		}
	}
	return nil
}

// distinction tells a stream from others of the same name: by its bus, and by the
// identifier, which differs between the senders of a J1939 message.
func (b *tableMaker) distinction(s *stream, namesakes []*stream, byID bool) (parts []string) {
	differ := func(key func(*stream) uint32) bool {
		// The streams are sorted by identifier, so the ends show a difference at once where there are many.
		return key(namesakes[len(namesakes)-1]) != key(s) || slices.ContainsFunc(namesakes, func(u *stream) bool { return key(u) != key(s) })
	}
	if differ(func(u *stream) uint32 { return uint32(u.bus()) }) {
		parts = append(parts, b.busName(s.bus()))
	}
	switch {
	case !differ(func(u *stream) uint32 { return uint32(u.address) }):
	case byID:
		parts = append(parts, s.String())
	case s.extended():
		parts = append(parts, "extended")
	}
	return parts
}

// sent lists the signals of a message that some frame has. A multiplexed message may
// describe hundreds of which a log has a few, and those that never come are left out like absent messages.
func (b *tableMaker) sent(ctx context.Context, s *stream, m *dbc.Message) (signals []*dbc.Signal, err error) {
	selections := map[*dbc.Signal]map[uint64]int{}
	for _, signal := range m.Signals {
		multiplexor, room := signal.Multiplexor(), s.longest
		if signal.Obstacle != "" {
			b.recording.Omit(signal.Name, signal.Obstacle)
			continue
		}
		if multiplexor != nil {
			if selections[multiplexor] == nil {
				selections[multiplexor], err = s.selections(ctx, multiplexor)
				if err != nil {
					return nil, err
				}
			}
			room = -1
			for value, size := range selections[multiplexor] {
				if signal.SelectedBy(value) {
					room = max(room, size)
				}
			}
		}
		switch {
		case room >= signal.Size():
			signals = append(signals, signal)
		case room >= 0:
			b.recording.Omit(signal.Name, "some signals lie beyond the end of their frames, so the DBC file may not fit this log")
		}
	}
	return signals, nil
}

// selections has each value that a multiplexor takes, and the longest payload with it.
func (s *stream) selections(ctx context.Context, multiplexor *dbc.Signal) (map[uint64]int, error) {
	sizes := map[uint64]int{}
	return sizes, s.Each(ctx, s.Count, func(_ int64, payload []byte) {
		if value, sent := multiplexor.Raw(payload); sent && sizes[value] < len(payload) {
			sizes[value] = len(payload)
		}
	})
}

func (b *tableMaker) addTable(s *stream, message string, distinction []string, signals []*dbc.Signal) error {
	// A stamp of over ten years is not the time since the start, but since 1970.
	const tenYears = 10 * 365 * 86400 * second
	if len(signals) == 0 {
		return nil
	}
	if len(b.columns)+len(signals) > source.MaxChannels {
		return source.ErrTooManyChannels
	}
	if message != "" {
		distinction = append(distinction, message)
	}
	time := b.newColumn(s, nil, signal.Channel{Name: "time", Unit: "s"})
	time.Dated = b.zero == stamp.Instant{} && b.firstTime > tenYears
	made := source.Table{Name: strings.Join(distinction, "."), Rows: s.Count, Time: &time, Zero: b.zero}
	for _, decoded := range signals {
		channel := signal.Channel{Name: decoded.Name, Unit: decoded.Unit, Names: decoded.Names()}
		made.Columns = append(made.Columns, b.newColumn(s, decoded, channel))
	}
	b.recording.Tables = append(b.recording.Tables, made)
	return nil
}

func (b *tableMaker) newColumn(s *stream, decoded *dbc.Signal, channel signal.Channel) source.Column {
	b.columns = append(b.columns, column{s, decoded})
	return source.Column{Channel: channel, ID: b.firstID + len(b.columns) - 1, Sparse: true}
}

// decoder decodes the columns of the streams, and leaves all others to the recording's own decoder.
func (b *tableMaker) decoder(own func(context.Context, map[int]source.Sink) error) func(context.Context, map[int]source.Sink) error {
	return func(ctx context.Context, sinks map[int]source.Sink) error {
		others, jobs := map[int]source.Sink{}, map[*stream][]job{}
		for _, id := range slices.Sorted(maps.Keys(sinks)) {
			if id < b.firstID {
				others[id] = sinks[id]
			} else {
				c := b.columns[id-b.firstID]
				jobs[c.stream] = append(jobs[c.stream], job{signal: c.signal, sink: sinks[id]})
			}
		}
		for _, s := range b.streams {
			if err := s.decode(ctx, jobs[s]); err != nil {
				return err
			}
		}
		if len(others) == 0 {
			return nil
		}
		return own(ctx, others)
	}
}

// job is the decoding of one signal, or with no signal of the stamps.
type job struct {
	signal *dbc.Signal
	sink   source.Sink
}

// decode sends each job a cell for each frame.
func (s *stream) decode(ctx context.Context, jobs []job) error {
	var rows int64
	for _, j := range jobs {
		rows = max(rows, j.sink.Limit())
	}
	if rows == 0 {
		return nil
	}
	return s.Each(ctx, rows, func(time int64, payload []byte) {
		for i := range jobs {
			jobs[i].send(time, payload)
		}
	})
}

// send gives an empty cell where a frame lacks the signal, because it is multiplexed or the frame is short.
func (j *job) send(time int64, payload []byte) {
	if j.signal == nil {
		j.sink.Exact(source.Decimal(time, 9))
		return
	}
	raw, sent := j.signal.Raw(payload)
	if !sent {
		j.sink.Empty()
		return
	}
	value := j.signal.Value(raw)
	if math.Abs(value) >= table.MaxExact {
		if bits, signed, whole := j.signal.Integer(raw); whole {
			source.SendInteger(bits, signed, j.sink)
			return
		}
	}
	j.sink.Float(value)
}
