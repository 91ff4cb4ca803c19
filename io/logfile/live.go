package logfile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"

	"zonescope/io/logfile/internal/delimited"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/named"
)

// openLive is open for a pipe that is read only once. It waits for no more lines than it
// takes to be sure of the plans. It returns errNotPlain if the pipe ends before that, or
// cannot be used before it has ended.
func (im *importer) openLive(ctx context.Context) error {
	im.live, im.options.Progress, im.reading.Live = true, nil, true
	if err := im.identify(ctx); err != nil {
		return err
	}
	arrived, err := im.awaitSample(ctx)
	if err != nil {
		return err
	}
	// The lines beyond the sample have their say too.
	im.text.Lines = func() (*lines.Reader, error) { return lines.NewReader(bytes.NewReader(arrived)), nil }
	reading := im.stages.Reading
	im.stages.Only = []int{}
	if err := im.stages.ReadAll(ctx, nil); err != nil || im.text.HasLaterTables() || !im.stages.IsOnline() {
		return cmp.Or(err, errNotPlain)
	}
	im.text.Fixed, im.stages.Only = true, reading.Only
	return nil
}

// awaitSample plans anew as lines arrive, and returns them once the plans are sure.
func (im *importer) awaitSample(ctx context.Context) (arrived []byte, err error) {
	// An error about so many lines will not go away, and a slow pipe should not have to fill the sample.
	const patience = 200
	text, err := im.lines(im.fromStart(ctx))
	if err != nil {
		return nil, err
	}
	text.Live = true
	for judged := 0; text.Lines() < im.wantedLines() && len(arrived) < sampleBytes; {
		block, err := text.Next(nil)
		if block.Last || errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		arrived = append(arrived, block.Text...)
		if text.Lines() > patience && 4*text.Lines() < 5*judged {
			continue
		}
		judged = text.Lines()
		if err = im.detectIn(ctx, string(firstLines(arrived, im.wantedLines()))); err == nil {
			err = im.plan(ctx)
		}
		switch {
		case err != nil && judged > patience && !errors.Is(err, delimited.ErrNoTable):
			return nil, err
		case im.sample.Format == nil && judged <= patience && named.IsCaptured(im.sample.Text): // a board is still booting
		case err == nil && im.stages.IsSure() && (!im.text.WantsRows() || judged > patience):
			return arrived, nil
		}
	}
	return nil, errNotPlain
}
