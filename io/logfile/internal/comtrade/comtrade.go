// Package comtrade reads the records of protection relays and fault recorders (IEEE C37.111, IEC 60255-24).
//
// A record is a configuration of text in a .cfg file (config.go), and samples in a .dat file
// beside it (samples.go). A .cff file has both, each after a line that names its type.
package comtrade

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"sort"
	"strings"

	"zonescope/internal/logpath"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// Format is the COMTRADE format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "COMTRADE" }

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool {
	first, _, _ := bytes.Cut(bytes.TrimPrefix(head, []byte("\ufeff")), []byte{'\n'})
	return strings.HasPrefix(sectionOf(string(first)), "CFG") || logpath.IsConfiguration(head)
}

// sectionOf is the type in a line such as "--- file type: DAT BINARY: 720 ---", or "" for any other line.
// Writers differ in the number of dashes, and some leave out the colon.
func sectionOf(line string) string {
	if !strings.HasPrefix(line, "--") {
		return ""
	}
	_, section, _ := strings.Cut(strings.ToUpper(line), "FILE TYPE")
	return strings.TrimLeft(section, ": \t")
}

func isSectionMark(line string) bool { return sectionOf(line) != "" }

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	r := &source.Recording{Joiner: "."}
	start, err := findSamples(source.NewReader(ctx, data))
	if err != nil {
		return nil, err
	}
	text, err := decodeConfig(ctx, io.NewSectionReader(data, 0, cmp.Or(start, data.Size())), o.Encoding, r)
	if err != nil {
		return nil, err
	}
	if start > 0 {
		text.Next() // the mark of the configuration
	}
	c, err := readConfig(text)
	if err != nil {
		return nil, err
	}
	if start == 0 {
		data, err = o.Beside(".dat")
		if err != nil {
			return nil, fmt.Errorf("this COMTRADE configuration lacks its samples: %w", err)
		}
	}
	samples, count, err := c.readSamples(ctx, data, start, &o)
	if err != nil {
		return nil, err
	}
	r.Format, r.Size, r.Zone = fmt.Sprintf("COMTRADE %s, %s", c.revision, c.coding), data.Size(), c.start.Location()
	if err := c.countSamples(count, r); err != nil {
		return nil, err
	}
	c.addTable(samples, r)
	return r, nil
}

// findSamples gives the place of the samples in a .cff file, and 0 for a .cfg file.
func findSamples(in *source.Reader) (int64, error) {
	text := &source.Lines{In: in}
	if !text.Next() || !isSectionMark(text.Text) {
		return 0, text.Err
	}
	for text.Next() {
		if strings.HasPrefix(sectionOf(text.Text), "DAT") {
			return text.At, nil
		}
	}
	return 0, cmp.Or(text.Err, fmt.Errorf("%w: it ends before its DAT section", source.ErrCutShort))
}

// decodeConfig gives the lines of a configuration in UTF-8. Recorders write it in the code page of their country.
func decodeConfig(ctx context.Context, data *io.SectionReader, given string, r *source.Recording) (*source.Lines, error) {
	const maxConfig = 64 << 20
	if data.Size() > maxConfig {
		return nil, fmt.Errorf("the configuration is larger than the limit of %d MiB", maxConfig>>20)
	}
	raw, err := io.ReadAll(data)
	if err != nil {
		return nil, err
	}
	encoding, err := lines.Detect(raw, given)
	if err != nil {
		return nil, err
	}
	encoding.Report(&r.Account)
	decoded, err := encoding.Decode(bytes.NewReader(raw))
	if err == nil {
		raw, err = io.ReadAll(decoded)
	}
	return &source.Lines{In: source.NewReader(ctx, io.NewSectionReader(bytes.NewReader(raw), 0, int64(len(raw))))}, err
}

// countSamples holds the number of samples that the configuration states against those that there are.
func (c *config) countSamples(found int64, r *source.Recording) error {
	// Some recorders give the length of each stretch in the place of its last sample.
	summed := slices.Clone(c.rates)
	for i := 1; i < len(summed); i++ {
		summed[i].end += summed[i-1].end
	}
	if len(summed) > 1 && summed[len(summed)-1].end == found {
		c.rates, c.samples = summed, found
	}
	for i := 1; i < len(c.rates); i++ {
		if c.rates[i].end < c.rates[i-1].end {
			return source.Damaged("its sampling rate %d ends at sample %d, before the one above it", i+1, c.rates[i].end)
		}
	}
	switch {
	case c.samples == 0:
		c.samples = found
	case found < c.samples-1:
		return fmt.Errorf("%w: its data have %d of the %d samples that the configuration states", source.ErrCutShort, found, c.samples)
	case found != c.samples:
		r.Warn("the data have %d samples, but the configuration states %d: the first %d are read", found, c.samples, min(found, c.samples))
		c.samples = min(found, c.samples)
	}
	return nil
}

func (c *config) addTable(samples source.Rows, r *source.Recording) {
	columns, table := &source.RowColumns{}, source.Table{Rows: c.samples}
	add := func(like source.Column, send source.Sender) {
		like.ID = columns.AddField(samples, firstChannel+len(table.Columns), like.Channel, send).ID
		table.Columns = append(table.Columns, like)
	}
	var secondary []string
	for i, a := range c.analog {
		add(a.Column, c.sendAnalog(i))
		if a.secondary {
			secondary = append(secondary, a.Name)
		}
	}
	for i, column := range c.digital {
		add(column, c.sendDigital(i))
	}
	switch len(c.rates) {
	case 0:
		table.Time = new(columns.AddField(samples, stampField, source.Seconds, c.sendStamp()))
	case 1:
		table.Grid = &source.Grid{Step: c.rates[0].step}
	default:
		// A slow stretch is no hole in a fast one.
		table.Time, r.Gapless = columns.AddTime(samples, c.sendByRates()), true
	}
	if !c.start.IsZero() {
		table.Zero = stamp.Instant{Sec: c.start.Unix(), Atto: int64(c.start.Nanosecond()) * 1e9}
		if !c.trigger.IsZero() {
			r.Decide("trigger", source.Decimal(int64(c.trigger.Sub(c.start)), 9).String())
		}
	}
	if len(secondary) > 0 {
		r.Decide("secondary-values", guess.List(secondary))
	}
	r.Tables, r.Decode = []source.Table{table}, columns.Decode
}

// sendStamp gives the time that a sample is stamped with.
func (c *config) sendStamp() source.Sender {
	field := codings[c.coding].stamp
	return func(_ int64, sample []byte, sink source.Sink) {
		switch count := field.Number(sample); {
		case !(math.Abs(count) < 1e15) || count == math.MaxUint32 && field.Bits == 32:
			sink.Empty()
		case count == math.Trunc(count):
			sink.Exact(c.stampUnit.Times(int64(count)))
		default:
			sink.Float(count * c.stampUnit.Seconds())
		}
	}
}

// sendByRates gives the time of a sample by its place. Each follows the one before it by the step of its own stretch.
func (c *config) sendByRates() source.Sender {
	// Each stretch counts from the last sample before it, and the first from its own first.
	bases, times := []int64{0}, []stamp.Instant{{}}
	for i, r := range c.rates {
		last := max(r.end-1, 0)
		bases, times = append(bases, last), append(times, times[i].Add(r.step.Times(last-bases[i])))
	}
	return func(index int64, _ []byte, sink source.Sink) {
		i := sort.Search(len(c.rates)-1, func(i int) bool { return index < c.rates[i].end })
		sink.Exact(times[i].Add(c.rates[i].step.Times(index - bases[i])))
	}
}
