// Package store keeps the samples of logs, and all that is calculated from them, in
// memory that does not grow with their length.
//
// A [Writer] takes the samples of one channel. Its head chunk takes appends. A full chunk
// never changes, so it can be read without locks and can move to a temporary file. At any
// time the writer gives a [signal.Column] of the samples so far, which later appends do
// not affect. So a file, a pipe and a followed log differ only in when the appends end.
//
// All writers of a process share one cache and one temporary file. Nothing has to be
// closed: the room of a chunk is reused once the garbage collector has found it unused.
package store

import (
	"math"
	"slices"

	"zonescope/engine/signal"
)

// ChunkRows is the number of rows in a full chunk.
const ChunkRows = 8192

// noSampleBits is a NaN that no calculation gives.
const noSampleBits = 0x7ffc << 48

// NoSample stands for a row in which a channel has no sample, such as an empty cell.
func NoSample() float64 { return math.Float64frombits(noSampleBits) }

// IsNoSample reports whether value is [NoSample].
func IsNoSample(value float64) bool { return math.Float64bits(value) == noSampleBits }

// Stamps is the stamps of some rows, which any number of channels can share. The zero
// value has none. One goroutine at a time may append; writers may read them at once when
// no more are appended. A copy has the rows so far, and later appends do not affect it.
type Stamps struct {
	full    []stampChunk
	head    []signal.Time
	tail    *block[signal.Time] // the head, once no more rows will come
	dropped int                 // chunks before the first of full
}

type stampChunk struct {
	first, last signal.Time
	step        signal.Time // 0 unless they are evenly spaced
	*block[signal.Time]
}

// Len is the number of rows.
func (s *Stamps) Len() int {
	rows := (s.dropped+len(s.full))*ChunkRows + len(s.head)
	if s.tail != nil {
		rows += s.tail.size / sizeOf[signal.Time]()
	}
	return rows
}

// Finish says that no more rows will come, so that the last ones can leave memory too.
func (s *Stamps) Finish() (err error) {
	if len(s.head) > 0 {
		s.tail, err = newBlock(slices.Clone(s.head))
	}
	s.head = nil
	return err
}

// Append adds rows.
func (s *Stamps) Append(stamps ...signal.Time) error {
	for len(stamps) > 0 {
		s.head, stamps = fill(s.head, stamps)
		if len(s.head) == ChunkRows {
			chunk, err := newStampChunk(s.head)
			if err != nil {
				return err
			}
			s.full, s.head = append(s.full, chunk), make([]signal.Time, 0, ChunkRows)
		}
	}
	return nil
}

// fill moves as many items to head as a chunk has room for.
func fill[T number](head, items []T) (filled, rest []T) {
	n := min(len(items), ChunkRows-len(head))
	if len(head)+n > cap(head) { // append would overshoot the size of a chunk
		head = append(make([]T, 0, min(max(2*cap(head), len(head)+n), ChunkRows)), head...)
	}
	return append(head, items[:n]...), items[n:]
}

func newStampChunk(stamps []signal.Time) (chunk stampChunk, err error) {
	chunk = stampChunk{first: stamps[0], last: stamps[ChunkRows-1]}
	step := stamps[1] - stamps[0]
	for i := 2; i < ChunkRows; i++ {
		if stamps[i]-stamps[i-1] != step {
			chunk.block, err = newBlock(stamps)
			return chunk, err
		}
	}
	chunk.step, chunk.block = step, evenStamps(chunk.first, step)
	return chunk, nil
}

// Writer takes the samples of one channel. One goroutine at a time may use it.
type Writer struct {
	// Words are those of a text channel. They may only be appended to.
	Words []string

	stamps    *Stamps
	chunks    []signal.Chunk
	sealed    int       // the number of chunks of rows that are done, also those with no sample
	samples   int       // in those
	head      []float64 // the values of the rows after them
	residuals []float64 // of the head, or nil while all are 0
}

// NewWriter makes a writer with stamps of its own, which takes samples with [Writer.Add].
func NewWriter() *Writer { return &Writer{stamps: &Stamps{}} }

// NewWriter makes a writer that takes a value for each of the rows, from the first on,
// with [Writer.Append].
func (s *Stamps) NewWriter() *Writer { return &Writer{stamps: s} }

// Rows is the number of rows that the writer has taken.
func (w *Writer) Rows() int { return w.sealed*ChunkRows + len(w.head) }

// Add takes a sample for a writer with stamps of its own.
func (w *Writer) Add(stamp signal.Time, value float64) error {
	if n := len(w.head) + 1; n < cap(w.head) && n < cap(w.stamps.head) { // most samples end here
		w.stamps.head, w.head = append(w.stamps.head, stamp), append(w.head, value)
		return nil
	}
	if err := w.stamps.Append(stamp); err != nil {
		return err
	}
	return w.Append(value)
}

// AddAlong is [Writer.Add] for the samples of a chunk from an index on, with other values. It takes
// those over. Stamps are the samples' own; if they are many, they are not stored a second time.
func (w *Writer) AddAlong(along signal.Chunk, index int, stamps []signal.Time, values []float64) error {
	const many = ChunkRows / 8 // fewer would cut the column into too many chunks
	if len(values) < many {
		if err := w.stamps.Append(stamps...); err != nil {
			return err
		}
		return w.Append(values...)
	}
	if len(w.head) > 0 {
		chunk, err := keepChunk(signal.Series{Stamps: w.stamps.head, Values: w.head})
		if err != nil {
			return err
		}
		w.addChunk(chunk)
		w.stamps.head, w.head = nil, nil
	}
	kept, err := newBlock(values)
	if err != nil {
		return err
	}
	end := index + len(values)
	borrowed := func() ([]signal.Time, error) {
		part, err := along.Read()
		if err != nil {
			return nil, err
		}
		return part.Stamps[index:end], nil
	}
	w.addChunk(signal.Chunk{First: stamps[0], Last: stamps[len(stamps)-1], Len: len(values), Read: readBlocks(borrowed, kept, nil)})
	return nil
}

func (w *Writer) addChunk(chunk signal.Chunk) {
	chunk.Offset = w.samples
	w.chunks, w.samples = append(w.chunks, chunk), w.samples+chunk.Len
}

// Append takes the values of the next rows, whose stamps must be there already.
func (w *Writer) Append(values ...float64) error {
	for len(values) > 0 {
		w.head, values = fill(w.head, values)
		if len(w.head) == ChunkRows {
			if err := w.seal(); err != nil {
				return err
			}
		}
	}
	return nil
}

// SetResidual gives the next value that the writer takes an entry of [signal.Series.Residuals].
func (w *Writer) SetResidual(residual float64) {
	if residual == 0 {
		return
	}
	if w.residuals == nil {
		w.residuals = make([]float64, ChunkRows)
	}
	w.residuals[len(w.head)] = residual
}

// seal turns the full head into a chunk.
func (w *Writer) seal() error {
	shared := w.stamps.full[w.sealed-w.stamps.dropped]
	chunk := signal.Chunk{First: shared.first, Last: shared.last, Len: ChunkRows}
	part, stamps := signal.Series{Values: w.head, Residuals: w.residuals}, shared.read
	w.sealed, w.head, w.residuals = w.sealed+1, make([]float64, 0, ChunkRows), nil

	chunk.Outline = outlineOf(part.Values, shared.step)
	if !chunk.Outline.Valued && slices.ContainsFunc(part.Values, IsNoSample) { // then the chunk needs stamps of its own
		all, err := shared.read()
		if err != nil {
			return err
		}
		part.Stamps = all
		part = samplesOf(part)
		if len(part.Stamps) == 0 {
			return nil
		}
		own, err := newBlock(part.Stamps)
		if err != nil {
			return err
		}
		chunk.First, chunk.Last, chunk.Len = part.Stamps[0], part.Stamps[len(part.Stamps)-1], len(part.Stamps)
		chunk.Outline, stamps = outlineOf(part.Values, 0), own.read
	}

	values, err := valueBlock(part.Values)
	if err != nil {
		return err
	}
	residuals, err := newBlock(part.Residuals)
	if err != nil {
		return err
	}
	chunk.Read = readBlocks(stamps, values, residuals)
	w.addChunk(chunk)
	return nil
}

func valueBlock(values []float64) (*block[float64], error) {
	first := math.Float64bits(values[0])
	if slices.ContainsFunc(values, func(value float64) bool { return math.Float64bits(value) != first }) {
		return newBlock(values)
	}
	return repeated(values[0], len(values)), nil
}

func outlineOf(values []float64, step signal.Time) signal.Outline {
	low, high := values[0], values[0]
	for _, value := range values {
		switch {
		case value >= low && value <= high:
		case value < low:
			low = value
		case value > high:
			high = value
		default:
			return signal.Outline{}
		}
	}
	return signal.Outline{Valued: true, Low: low, High: high, Step: step}
}

func readBlocks(stamps func() ([]signal.Time, error), values, residuals *block[float64]) func() (signal.Series, error) {
	return func() (s signal.Series, err error) {
		s.Stamps, err = stamps()
		if err != nil {
			return signal.Series{}, err
		}
		s.Values, err = values.read()
		if err != nil {
			return signal.Series{}, err
		}
		s.Residuals, err = residuals.read()
		if err != nil {
			return signal.Series{}, err
		}
		return s, nil
	}
}

// samplesOf is rows without those that have [NoSample].
func samplesOf(rows signal.Series) (samples signal.Series) {
	for i, value := range rows.Values {
		if IsNoSample(value) {
			continue
		}
		samples.Stamps, samples.Values = append(samples.Stamps, rows.Stamps[i]), append(samples.Values, value)
		if rows.Residuals != nil {
			samples.Residuals = append(samples.Residuals, rows.Residuals[i])
		}
	}
	return samples
}

// Column is the samples so far. It stays as it is while more are appended.
func (w *Writer) Column() (signal.Column, error) {
	column := signal.Column{Chunks: slices.Clip(w.chunks), Words: slices.Clip(w.Words)}
	head := signal.Series{Stamps: w.stamps.head, Values: w.head, Residuals: w.residuals}
	var err error
	switch k := w.sealed - w.stamps.dropped; {
	case len(w.head) == 0:
	case k < len(w.stamps.full): // the stamps are ahead
		head.Stamps, err = w.stamps.full[k].read()
	case w.stamps.tail != nil:
		head.Stamps, err = w.stamps.tail.read()
	}
	if err != nil {
		return signal.Column{}, err
	}
	head = head.Slice(0, len(w.head))
	if slices.ContainsFunc(head.Values, IsNoSample) {
		head = samplesOf(head)
	}
	for _, chunk := range head.Column().Chunks {
		chunk.Offset = w.samples
		column.Chunks = append(column.Chunks, chunk)
	}
	return column, nil
}

// Drop forgets the full chunks that no longer hold at t, so that an endless pipe fills
// no disk. Columns given earlier keep them. In later ones, the first chunk's offset is not 0.
func (w *Writer) Drop(t signal.Time) {
	if k := (signal.Column{Chunks: w.chunks}).ChunkAt(t); k > 0 {
		w.chunks = slices.Clone(w.chunks[k:])
	}
	w.stamps.drop(t)
}

// drop forgets the chunks that end before t. Every writer must have taken their rows.
func (s *Stamps) drop(t signal.Time) {
	for len(s.full) > 0 && s.full[0].last < t {
		s.full[0] = stampChunk{}
		s.full, s.dropped = s.full[1:], s.dropped+1
	}
}
