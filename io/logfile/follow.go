package logfile

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"time"

	"zonescope/engine/signal"
	"zonescope/internal/runner"
	"zonescope/io/logfile/internal/lines"
)

// Follow reads a file that is still being written, and calls update with the whole
// log each time it has changed. Logs given earlier stay as they are. Of a text only
// the new lines are read, and a last line only once it is complete; a file that is
// cut short or replaced is read anew, which [File.Grown] tells. An error, such as that of a
// file with no rows yet, is reported once and does not end the following. Follow
// returns when ctx ends.
func Follow(ctx context.Context, path string, o Options, update func(*File, error)) {
	f := &follower{ctx: ctx, name: path, options: o, update: update}
	for ctx.Err() == nil {
		f.rest()
		seen, _ := os.Stat(path) // if it is not there, reading says so
		file, err := openFileFeed(path)
		if err == nil {
			err = f.readText(file)
			file.Close()
		}
		if errors.Is(err, errNotPlain) {
			f.last = nil // a log that is decoded on demand would be costly to compare
			var whole *File
			if whole, err = new(reader).loadPath(ctx, path, o); err == nil {
				f.report(whole, nil)
			}
		}
		if !errors.Is(err, errStale) {
			f.report(nil, err)
			_, _ = awaitChange(ctx, path, seen) // it fails only when ctx ends
		}
	}
}

// FollowReader is [Follow] for a pipe. Name stands for it in errors. It returns when
// ctx ends, or when r has ended and the whole log has been given, with its end as
// [File.Final]. A log that is not plain text is given only then.
func FollowReader(ctx context.Context, name string, r io.Reader, o Options, update func(*File, error)) {
	f := &follower{ctx: ctx, name: name, options: o, update: update}
	pipe := &pipeFeed{}
	filled := runner.Start("reading a pipe", func() error {
		pipe.fill(&cancellable{ctx: ctx, source: r})
		return nil
	})
	err := pipe.await(ctx)
	for err == nil {
		f.rest()
		if err = f.readText(pipe); errors.Is(err, errStale) {
			err = nil
		} else if !errors.Is(err, io.EOF) {
			if !errors.Is(err, errNotPlain) {
				f.report(nil, err)
			}
			err = pipe.await(ctx)
		}
	}
	if err = cmp.Or(<-filled, err); !errors.Is(err, io.EOF) {
		f.report(nil, err)
		pipe.kept.Close()
		return
	}
	// Only now is it known which line is the last, and whether it is a footer or cut off.
	file, err := new(reader).loadInput(ctx, &input{ReaderAt: &pipe.kept, size: pipe.kept.size, owned: []io.Closer{&pipe.kept}}, o)
	if err == nil {
		file.Grown = f.isContinuedBy(file, false)
	}
	f.report(file, err)
}

var (
	// errNotPlain ends the attempt to follow a log that can only be read whole.
	errNotPlain = errors.New("the log is not plain text")
	// errRevised ends a reading whose new rows show that the earlier ones were misjudged.
	errRevised = errors.New("the plan was revised")
)

// follower keeps a log up to date with its feed.
type follower struct {
	ctx     context.Context
	name    string
	options Options
	update  func(*File, error)

	last    *File  // the latest that was given
	trouble string // the error that was reported last, if no log has been given since
	// lag is how far the rows of one channel have been seen to come after later ones of another.
	lag signal.Time
	// began is when the latest reading began, and took how long it was until its first report.
	began time.Time
	took  time.Duration
}

// report gives a log or an error, but not the same error twice in a row.
func (f *follower) report(file *File, err error) {
	f.took = cmp.Or(f.took, time.Since(f.began))
	switch err = explain(f.name, err); {
	case f.ctx.Err() != nil:
	case err != nil && err.Error() != f.trouble:
		f.trouble = err.Error()
		f.update(nil, err)
	case file != nil:
		f.last, f.trouble = file, ""
		f.update(file, nil)
	}
}

// isContinuedBy compares a log with the last one given. If it comes from the same
// reading, it has all the samples of that, and only the new ones are looked at.
func (f *follower) isContinuedBy(file *File, sameReading bool) bool {
	if f.last == nil || !startsAlike(f.last.Log, file.Log) || file.Final < f.last.Final {
		return false
	}
	for i := range file.Log.Channels {
		before, errBefore := f.last.Log.Series(f.ctx, i)
		now, errNow := file.Log.Series(f.ctx, i)
		n := before.Index(f.last.Final-1) + 1
		if errBefore != nil || errNow != nil {
			return false
		}
		if now.Index(f.last.Final-1)+1 != n {
			if sameReading {
				f.lag = max(f.lag, 2*(f.last.LastStamp-now.Stamps[n]))
			}
			return false
		}
		if !sameReading && (!slices.Equal(before.Stamps[:n], now.Stamps[:n]) ||
			slices.Compare(before.Values[:n], now.Values[:n]) != 0 || // unlike Equal, it takes NaNs for the same
			!slices.Equal(before.Words, now.Words[:min(len(before.Words), len(now.Words))])) {
			return false
		}
	}
	return true
}

func startsAlike(a, b *signal.Log) bool {
	return a.Tick == b.Tick && a.Origin.Equal(b.Origin) && a.Span.From == b.Span.From && slices.Equal(a.Channels, b.Channels)
}

// rest precedes a reading from the first row. It waits so that a log that has to be
// read anew at every change, such as a binary one, takes at most a quarter of a core.
func (f *follower) rest() {
	for time.Since(f.began) < 4*f.took && sleep(f.ctx) == nil {
		continue
	}
	f.began, f.took = time.Now(), 0
}

// readText follows a text for as long as it only grows.
func (f *follower) readText(source feed) error {
	head := make([]byte, headSize)
	if n, _ := source.ReadAt(head, 0); !isPlain(head[:n]) { // a failure shows again below
		return errNotPlain
	}
	r := &reader{growing: true}
	if err := r.open(f.ctx, &input{ReaderAt: source, size: source.size()}, f.options); err != nil {
		return err
	}
	if r.binary != nil || r.gzipped || r.format == "xlsx" { // it was rewritten just now
		return errStale
	}
	r.stages.Keep, r.text.Growing = true, true
	defer r.stages.Stop()
	for {
		if err := f.tail(r, source); !errors.Is(err, errRevised) {
			return err
		}
	}
}

// tail reads the text by the reader's plans, and reports the log whenever it has caught up with the writer.
func (f *follower) tail(r *reader, source feed) error {
	sameReading := false
	var ended error // kept apart, since the lines would take io.EOF for the end of the text
	caughtUp := func() error {
		if right, err := r.stages.Revise(f.ctx); !right {
			return cmp.Or(err, errRevised)
		}
		r.progress = nil
		file, err := r.file()
		if err == nil {
			if file.Final = max(file.LastStamp-f.lag, file.Log.Span.From); sameReading {
				file.Final = max(file.Final, min(f.last.Final, file.LastStamp))
			}
			file.Grown, sameReading = f.isContinuedBy(file, sameReading && r.stages.Line.InOrder()), true
			if !file.Grown { // the lag may just have shown
				file.Final = max(file.LastStamp-f.lag, file.Log.Span.From)
			}
		}
		f.report(file, err)
		if ended = cmp.Or(f.ctx.Err(), source.await(f.ctx)); ended != nil || !r.stages.Line.InOrder() || r.sampledAll {
			return errStale // plans that rest on few rows are made anew, which costs little
		}
		return nil
	}
	r.text.Lines = func() (*lines.Reader, error) {
		text, err := r.lines(&meter{source: &tail{source: source, caughtUp: caughtUp}, total: r.in.size, report: func(done, total int64) {
			if r.progress != nil {
				r.progress(done, max(done, total))
			}
		}})
		text.Live = true
		return text, err
	}
	err := r.stages.Start(f.ctx)
	for err == nil {
		if err = r.stages.Next(); errors.Is(err, io.EOF) { // another table has begun
			err = caughtUp()
		}
	}
	return cmp.Or(ended, err)
}

// tail reads a feed, and at the end of what is there calls caughtUp, which waits for more.
type tail struct {
	source   feed
	caughtUp func() error
	offset   int64
}

func (t *tail) Read(p []byte) (int, error) {
	for t.offset >= t.source.size() {
		if err := t.caughtUp(); err != nil {
			return 0, err
		}
	}
	n, err := t.source.ReadAt(p[:min(int64(len(p)), t.source.size()-t.offset)], t.offset)
	if t.offset += int64(n); n > 0 {
		return n, nil
	} else if errors.Is(err, io.EOF) {
		return 0, errStale // it has shrunk
	}
	return 0, err
}
