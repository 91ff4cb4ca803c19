package logfile

import (
	"context"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

// binary reads a log in one of the formats behind [source.Format].
type binary struct {
	format   source.Format
	in       *input
	given    guess.Given
	progress func(done, total int64)
}

func (b *binary) open(ctx context.Context) (*source.File, Report, error) {
	data, err := b.in.whole()
	if err != nil {
		return nil, Report{}, err
	}
	g := b.given
	recording, err := b.format.Open(ctx, data, source.Options{DBC: SplitPaths(g[guess.DBC]), Progress: b.progress})
	if err != nil {
		return nil, Report{}, err
	}
	file, err := recording.Open(ctx, source.Settings{
		TimeColumn: g[guess.TimeColumn], TimeUnit: g[guess.TimeUnit], Rate: g[guess.Rate], Time: g[guess.Time],
		DateOrder: g[guess.DateOrder], TimeJumps: g[guess.TimeJumps], Empty: g[guess.Empty], Progress: b.progress,
	})
	if err != nil {
		return nil, Report{}, err
	}
	var account guess.Account
	for _, d := range file.Decisions {
		account.Decide(d.Name, d.Value)
	}
	return file, Report{file.Rows, file.LastStamp, decisions(account.Decisions, g), file.Warnings, nil}, nil
}

func (b *binary) load(ctx context.Context) (*File, error) {
	file, report, err := b.open(ctx)
	if err != nil {
		return nil, err
	}
	return &File{Log: file.Log, Report: report, Final: file.Log.Span.To}, nil
}

func (b *binary) summarize(ctx context.Context) (*Summary, error) {
	file, report, err := b.open(ctx)
	if err != nil {
		return nil, err
	}
	ranges, err := file.Ranges(ctx)
	if err != nil {
		return nil, err
	}
	summary := &Summary{Header: file.Log.Header, Span: file.Log.Span, Report: report}
	for _, r := range ranges {
		summary.Ranges = append(summary.Ranges, Range(r))
	}
	return summary, nil
}
