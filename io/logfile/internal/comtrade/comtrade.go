// Package comtrade reads the records of protection relays and fault recorders (IEEE C37.111, IEC 60255-24).
//
// A record is a configuration of text in a .cfg file (config.go), and samples in a .dat file
// beside it (samples.go). A .cff file has both, each after a line that names its type.
package comtrade

import (
	"bytes"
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
func sectionOf(line string) string {
	if !strings.HasPrefix(line, "---") {
		return ""
	}
	_, section, _ := strings.Cut(strings.ToUpper(line), "FILE TYPE:")
	return strings.TrimSpace(section)
}

func isSectionMark(line string) bool { return sectionOf(line) != "" }

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, o source.Options) (*source.Recording, error) {
	text, rest, err := configText(ctx, data)
	if err != nil {
		return nil, err
	}
	c, err := readConfig(text)
	if err != nil {
		return nil, err
	}
	if rest == nil {
		data, err = o.Beside(".dat")
		if err != nil {
			return nil, fmt.Errorf("this COMTRADE configuration lacks its samples: %w", err)
		}
		rest = &source.Lines{In: source.NewReader(ctx, data)}
	}
	rest.Progress = o.Progress
	samples, err := c.readSamples(rest, data)
	if err != nil {
		return nil, err
	}
	r := &source.Recording{Format: fmt.Sprintf("COMTRADE %s, %s", c.revision, c.coding), Size: data.Size(), Zone: c.start.Location()}
	if err := c.countSamples(samples.Count(), r); err != nil {
		return nil, err
	}
	c.addTable(samples, r)
	return r, nil
}

// configText gives the lines of the configuration in UTF-8. Rest is at the samples of a .cff file, and else nil.
func configText(ctx context.Context, data *io.SectionReader) (text, rest *source.Lines, err error) {
	const maxConfig = 64 << 20
	size, in := data.Size(), source.NewReader(ctx, data)
	rest = &source.Lines{In: in}
	if !rest.Next() || !isSectionMark(rest.Text) {
		rest = nil
	}
	for rest != nil && !strings.HasPrefix(sectionOf(rest.Text), "DAT") {
		if !rest.Next() && rest.Err == nil {
			return nil, nil, fmt.Errorf("%w: it ends before its DAT section", source.ErrCutShort)
		} else if rest.Err != nil {
			return nil, nil, rest.Err
		}
		size = rest.At
	}
	if size > maxConfig {
		return nil, nil, fmt.Errorf("the configuration is larger than the limit of %d MiB", maxConfig>>20)
	}
	raw, err := in.Bytes(0, size)
	if err != nil {
		return nil, nil, err
	}
	encoding, err := lines.Detect(raw, "")
	if err != nil {
		return nil, nil, err
	}
	decoded, err := encoding.Decode(bytes.NewReader(raw))
	if err == nil {
		raw, err = io.ReadAll(decoded)
	}
	text = &source.Lines{In: source.NewReader(ctx, io.NewSectionReader(bytes.NewReader(raw), 0, int64(len(raw))))}
	if rest != nil {
		text.Next() // the mark
	}
	return text, rest, err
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

func (c *config) addTable(samples *source.Records, r *source.Recording) {
	samples.Data = io.NewSectionReader(samples.Data, 0, c.samples*samples.Size)
	columns, table := &source.RowColumns{}, source.Table{Rows: c.samples}
	add := func(like source.Column, send source.Sender) {
		like.ID = columns.Add(samples, like.Channel, send).ID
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
		table.Time = columns.AddTime(samples, c.sendStamp())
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
	r.Tables, r.Decode, r.Joiner = []source.Table{table}, columns.Decode, "."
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
