package cli

import (
	"io"

	"zonescope/engine/match"
	"zonescope/internal/runner"
)

// A batch is large enough to make a write worth its system call, and small
// enough for its text to stay in the processor's cache.
const (
	zonesPerBatch = 512
	batchCount    = 8
)

// A zonePrinter formats and writes zones on a goroutine of its own, since that
// can cost as much as finding them. A fixed set of batches goes round between
// the two, so a slow reader holds the matcher up and memory stays bounded.
type zonePrinter struct {
	batch       []match.Zone
	full, empty chan []match.Zone
	done        <-chan error
}

// newZonePrinter calls failed, from its goroutine, if a write fails.
func newZonePrinter(w io.Writer, format zoneFormat, failed func(error)) *zonePrinter {
	p := &zonePrinter{
		full:  make(chan []match.Zone, batchCount),
		empty: make(chan []match.Zone, batchCount),
	}
	for range batchCount - 1 {
		p.empty <- nil
	}
	p.done = runner.Start("printing zones", func() error { return p.write(w, format, failed) })
	return p
}

func (p *zonePrinter) write(w io.Writer, format zoneFormat, failed func(error)) (err error) {
	var text []byte
	for batch := range p.full {
		if err == nil {
			// After a fault the batches must still go round, or the matcher would wait for ever.
			err = runner.Do("printing zones", func() error {
				text = text[:0]
				for i := range batch {
					text = format(text, &batch[i])
				}
				_, err := w.Write(text)
				return err
			})
			if err != nil {
				failed(err)
			}
		}
		p.empty <- batch[:0]
	}
	return err
}

func (p *zonePrinter) print(zone match.Zone) {
	if p.batch == nil {
		p.batch = make([]match.Zone, 0, zonesPerBatch)
	}
	p.batch = append(p.batch, zone)
	if len(p.batch) == zonesPerBatch {
		p.flush()
	}
}

// flush has the zones so far written at once.
func (p *zonePrinter) flush() {
	if len(p.batch) > 0 {
		p.full <- p.batch
		p.batch = <-p.empty
	}
}

// close waits until all is written.
func (p *zonePrinter) close() error {
	p.flush()
	close(p.full)
	return <-p.done
}
