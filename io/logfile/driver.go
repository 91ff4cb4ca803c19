package logfile

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"time"

	"zonescope/engine/signal"
	"zonescope/internal/logpath"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/layout"
)

// The first draft of a long file comes after firstDraft, and later ones draftEvery apart.
const firstDraft, draftEvery = 300 * time.Millisecond, 500 * time.Millisecond

var (
	// errNotPlain ends the attempt to read a log as it grows, since it can only be read whole.
	errNotPlain = errors.New("the log is not plain text")
	// errRevised ends a reading whose new rows show that the earlier ones were misjudged.
	errRevised = errors.New("the plan was revised")
)

// driver takes a log from its feed to its snapshots. Every way of reading a log runs on it.
type driver struct {
	ctx     context.Context
	name    string
	options Options
	mode    Mode
	give    func(*File, error)
	// discards says that no samples are wanted, but the range of every channel.
	discards bool
	// inspect, if set, is called when a file has been read whole, or has failed, and is still open.
	inspect func(*importer)

	// outer is the size of the zip file that the log is in, or 0.
	outer int64

	importer *importer // of the latest reading
	trouble  string    // the error that was given last, if no log has been given since
	history
	masks *store.Masks // of the snapshots that continue each other

	// began is when the latest reading began, and took how long it was until it gave something.
	began time.Time
	took  time.Duration
	// nextDraft is when a draft is due. It is zero if none is wanted.
	nextDraft time.Time
}

func newDriver(ctx context.Context, name string, o Options, mode Mode, give func(*File, error)) *driver {
	d := &driver{ctx: ctx, name: name, options: o, mode: mode, give: give, began: time.Now()}
	if mode == Progressive || mode == Following {
		d.options.Expect, d.nextDraft = nil, d.began.Add(firstDraft)
	}
	if d.options.Expect != nil {
		d.options.Expect = func(header signal.Header) []int {
			_ = o.adjust(&header, &Report{PassedOver: map[string]string{}}) // a long log may yet get the channel
			return o.Expect(header)
		}
	}
	return d
}

func (d *driver) readPath(path string) {
	if logpath.OnDisk(path) != path {
		member, err := logpath.Open(d.ctx, path)
		if err == nil {
			d.readFrom(member)
		}
		d.fail(err)
		return
	}
	if info, err := os.Stat(path); d.mode == Following && (err != nil || info.Mode().IsRegular()) {
		d.follow(path)
		return
	}
	file, err := openShared(path)
	if err != nil {
		d.fail(err)
		return
	}
	d.readOwn(file)
}

func (d *driver) readFrom(r io.Reader) {
	if member, ok := r.(*logpath.Member); ok {
		d.outer = member.Outer
	}
	if own := reopen(r); own != nil {
		d.readOwn(own)
	} else {
		d.fail(d.readToEnd(newFeed(r)))
	}
}

// readOwn closes the file, unless the log still has channels to read from it. It is then
// closed when the garbage collector finds the log unused.
func (d *driver) readOwn(file *os.File) {
	err := d.readToEnd(newFeed(file))
	if err != nil || d.discards || !d.importer.readsOn() {
		file.Close()
	}
	d.fail(err)
}

// readToEnd gives the snapshots of a feed that ends.
func (d *driver) readToEnd(in feed) error {
	pipe, isPipe := in.(*pipeFeed)
	switch {
	case !isPipe || d.mode == Whole:
	case d.mode == Live:
		if err := d.readLive(pipe); !errors.Is(err, errNotPlain) {
			return err
		}
	default:
		pipe.gather, d.nextDraft = pollEvery, time.Time{}
		if err := d.keepUp(pipe); !errors.Is(err, io.EOF) {
			return err
		}
		// Only now is it known which line is the last, and whether it is a footer or cut off.
	}
	file, err := d.readWhole(in)
	if d.inspect != nil {
		d.inspect(d.importer)
	}
	if err == nil {
		file.Complete = true
		d.report(file)
	}
	return err
}

// readWhole reads a feed to its end, and gives drafts meanwhile if they are wanted.
func (d *driver) readWhole(in feed) (_ *File, err error) {
	im := d.newImporter(in)
	defer func() { err = im.ask(d.ctx, err) }() // the cures of a binary file are tried while it is open
	if err := im.open(d.ctx); err != nil {
		return nil, err
	}
	if err := im.readAll(d.ctx, d.draft); err != nil {
		return nil, err
	}
	if err := im.decode(d.ctx, d.discards); err != nil {
		return nil, err
	}
	file, err := im.snapshot(d.ctx)
	if err == nil {
		file.Grown, d.nextDraft = d.isContinuedBy(d.ctx, file, im), time.Time{}
	}
	return file, err
}

func (d *driver) newImporter(in feed) *importer {
	d.importer = &importer{in: in, wrapping: wrapping{path: d.name, outer: d.outer}, options: d.options, reading: layout.Reading{Expect: d.options.Expect}}
	d.importer.keepsTail = d.inspect != nil
	if d.discards {
		d.importer.reading = layout.Reading{Only: []int{}}
	}
	return d.importer
}

// draft gives the rows so far if that is due. They have not been checked against the later ones.
func (d *driver) draft() error {
	im := d.importer
	if d.nextDraft.IsZero() || time.Now().Before(d.nextDraft) || d.last != nil && im.stages.Builder.Rows <= d.last.Rows {
		return nil
	}
	// A draft that does not continue the one before makes its reader start anew, so those grow rarer.
	pause := 2 * time.Since(d.began)
	if file, err := im.snapshot(d.ctx); err == nil { // the whole file may yet cure an error
		d.markGrowth(d.ctx, file, im)
		if im.binary == nil && (file.Grown || d.last == nil) {
			pause = draftEvery
		}
		d.report(file)
	}
	d.nextDraft = time.Now().Add(pause)
	return d.ctx.Err()
}

// readLive reads a pipe once, and gives its rows as they arrive.
func (d *driver) readLive(pipe *pipeFeed) error {
	im := d.newImporter(pipe)
	if err := im.openLive(d.ctx); err != nil {
		return err
	}
	pipe.forgets = true
	im.readLinesFrom(func() error {
		if d.last == nil || im.stages.Builder.Rows > d.last.Rows {
			// The rows so far need not make a log yet. A lasting error is found after each batch, or at the end.
			if file, err := im.snapshot(d.ctx); err == nil {
				if !im.stages.Line.StatesEnds() {
					file.Final = file.LastStamp
				}
				file.Grown = d.last != nil
				d.report(file)
			} else if errors.Is(err, store.ErrTemporary) {
				return err
			}
		}
		return pipe.await(d.ctx)
	})
	if err := im.stages.Read(d.ctx, func() error { return im.stages.CheckOnline(d.ctx) }); err != nil {
		return err
	}
	file, err := im.snapshot(d.ctx)
	if err == nil {
		file.Grown, file.Complete = d.last != nil, true
		d.report(file)
	}
	return err
}

// keepUp gives the snapshots of a pipe that may be read again, until the error that ends it.
func (d *driver) keepUp(pipe *pipeFeed) error {
	err := pipe.await(d.ctx)
	for err == nil {
		d.rest()
		err = d.readGrowing(pipe)
		switch {
		case errors.Is(err, errStale):
			err = nil
		case errors.Is(err, io.EOF) || d.ctx.Err() != nil:
			return cmp.Or(d.ctx.Err(), err)
		case errors.Is(err, errNotPlain):
			err = pipe.await(d.ctx)
		default:
			d.fail(err)
			err = pipe.await(d.ctx)
		}
	}
	return err
}

// follow gives the snapshots of a file until the context ends.
func (d *driver) follow(path string) {
	for d.ctx.Err() == nil {
		d.rest()
		seen, _ := os.Stat(path) // if it is not there, opening says so
		followed, err := openFollowed(path)
		if err == nil {
			err = d.readGrowing(followed)
			var whole *File
			if errors.Is(err, errNotPlain) {
				whole, err = d.readWhole(fixedFeed{io.NewSectionReader(followed.File, 0, followed.Size())})
			}
			if whole == nil || !d.importer.readsOn() {
				followed.Close()
			}
			if whole != nil {
				d.report(whole)
			}
		}
		if !errors.Is(err, errStale) {
			d.fail(err)
			_, _ = awaitChange(d.ctx, path, seen) // it fails only when the context ends
		}
	}
}

// rest precedes a reading from the first row. It waits so that a log that has to be
// read anew at every change, such as a binary one, takes at most a quarter of a core.
func (d *driver) rest() {
	for time.Since(d.began) < 4*d.took && sleep(d.ctx) == nil {
		continue
	}
	d.began, d.took = time.Now(), 0
}

// readGrowing reads a text for as long as it only grows, and gives a snapshot whenever it
// has caught up with the writer. It returns io.EOF when the feed ends.
func (d *driver) readGrowing(in feed) error {
	im := d.newImporter(in)
	im.growing = true
	if err := im.open(d.ctx); err != nil {
		return err
	}
	im.text.Growing = true
	var ended error // kept apart, since the lines would take io.EOF for the end of the text
	caughtUp := func() error {
		if right, err := im.stages.Revise(d.ctx); !right {
			return cmp.Or(err, errRevised)
		}
		im.stages.Resume()
		im.options.Progress, d.nextDraft = nil, time.Time{}
		if file, err := im.snapshot(d.ctx); err != nil {
			d.fail(err)
		} else {
			d.markGrowth(d.ctx, file, im)
			d.report(file)
		}
		ended = cmp.Or(d.ctx.Err(), in.await(d.ctx))
		if ended != nil || !im.stages.Line.InOrder() || im.sampledAll {
			return errStale // plans that rest on few rows are made anew, which costs little
		}
		return nil
	}
	im.readLinesFrom(caughtUp)
	for {
		err := im.stages.Read(d.ctx, d.draft)
		for err == nil { // another table has begun, so this one gets no more rows
			err = caughtUp()
		}
		if !errors.Is(err, errRevised) {
			return cmp.Or(ended, err)
		}
	}
}

// report gives a snapshot, unless the reading has been cancelled.
func (d *driver) report(file *File) {
	d.took = cmp.Or(d.took, time.Since(d.began))
	if d.ctx.Err() == nil || file.Complete {
		d.remember(file, d.importer)
		d.trouble = ""
		d.give(d.mask(*file), nil)
	}
}

// mask takes the values out of a snapshot's holes. The history keeps the snapshot as it was read.
func (d *driver) mask(file File) *File {
	if !file.Grown {
		dropouts := file.LeftOut.Dropouts
		d.masks = &store.Masks{Dropouts: func(int) bool { return dropouts }}
	}
	leftOut := file.LeftOut.Spans
	file.Log, file.Recorded = d.masks.Apply(file.Log, min(file.LastStamp, file.Final), func(int) []signal.Span { return leftOut })
	return &file
}

// fail gives an error, but not the same one twice in a row. A cancelled following just ends.
func (d *driver) fail(err error) {
	d.took = cmp.Or(d.took, time.Since(d.began))
	if err == nil || d.mode == Following && d.ctx.Err() != nil {
		return
	}
	if d.importer != nil {
		err = d.importer.ask(d.ctx, err)
	}
	if err = explain(d.name, err); err.Error() != d.trouble {
		d.trouble = err.Error()
		d.give(nil, err)
	}
}
