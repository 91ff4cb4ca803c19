package logset

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/io/logfile"
)

// Reader is a [logfile.Reader] for a set of files. The added files are read whole, and only
// the first file may grow. It is read whole too if it has parts, or if an alignment has to
// look at its rows.
type Reader struct {
	ctx     context.Context
	set     Set
	path    string
	in      io.Reader
	options logfile.Options
	mode    logfile.Mode

	begun bool
	first *logfile.Reader // nil if the log has parts, or its set is faulty
	main  *logfile.File   // the latest snapshot of the first file with its parts
	added []*added
	masks *store.Masks
	// done and total are the bytes of all files.
	done, total int64
}

// Open makes a reader of the log whose first file is at path. If in is not nil it is read
// in place of that file, and path only stands for it in errors.
//
// An import setting applies to each file that can take it.
func (s Set) Open(ctx context.Context, path string, in io.Reader, o logfile.Options, mode logfile.Mode) *Reader {
	r := &Reader{ctx: ctx, set: s.For(path), path: path, in: in, options: o, mode: mode}
	if s.IsZero() {
		r.begun, r.first = true, r.openFirst(o, mode)
	}
	return r
}

// Load reads the log to its end.
func (s Set) Load(ctx context.Context, path string, in io.Reader, o logfile.Options) (*logfile.File, error) {
	r := s.Open(ctx, path, in, o, logfile.Whole)
	defer r.Close()
	return r.Next()
}

func (r *Reader) openFirst(o logfile.Options, mode logfile.Mode) *logfile.Reader {
	if r.in != nil {
		return logfile.NewReader(r.ctx, r.path, r.in, o, mode)
	}
	return logfile.Open(r.ctx, r.path, o, mode)
}

// Next is [logfile.Reader.Next].
func (r *Reader) Next() (*logfile.File, error) {
	if r.set.IsZero() {
		return r.first.Next()
	}
	main, err := r.nextMain()
	if err != nil {
		return nil, err
	}
	r.main = main
	return r.combine(r.ctx, main)
}

// Realign gives the latest snapshot again with the alignments of a set that has the same
// files. It reads none of them. Later snapshots keep those alignments.
func (r *Reader) Realign(ctx context.Context, s Set) (*logfile.File, error) {
	files := s.Added()
	if r.main == nil || len(files) != len(r.added) {
		return nil, errors.New("the log has other files now: open it again")
	}
	for i, a := range r.added {
		a.Align = files[i].Align
	}
	main := *r.main
	main.Grown = false
	return r.combine(ctx, &main)
}

// Drop is [logfile.Reader.Drop].
func (r *Reader) Drop(t signal.Time) {
	if r.first != nil {
		r.first.Drop(t) // a log that grows keeps the tick of its first file
	}
}

// Close ends the reading. The logs that were given stay valid.
func (r *Reader) Close() {
	if r.first != nil {
		r.first.Close()
	}
}

func (r *Reader) nextMain() (*logfile.File, error) {
	switch {
	case r.first != nil:
		return r.first.Next()
	case r.begun:
		return nil, io.EOF
	}
	r.begun = true
	if err := r.readAdded(); err != nil {
		return nil, err
	}
	if len(r.set.Then) > 0 {
		return r.joinParts(r.ctx, r.expected())
	}
	mode, o := r.mode, r.fileOptions(r.path)
	if slices.ContainsFunc(r.added, (*added).alignsByRows) {
		mode = logfile.Whole
	}
	o.Expect = r.expected()
	r.first = r.openFirst(o, mode)
	return r.first.Next()
}

// fileOptions are those for one of the files. Holes are found in the joined log.
func (r *Reader) fileOptions(path string) logfile.Options {
	o, before := r.options, r.done
	o.Lenient, o.Stale, o.Expect = true, "", nil
	r.done += sizeOf(path)
	if o.Progress != nil {
		o.Progress = func(done, total int64) {
			if total > 0 {
				r.options.Progress(min(before+done, r.total), r.total)
			}
		}
	}
	return o
}

func sizeOf(path string) int64 {
	if info, err := os.Stat(path); err == nil {
		return info.Size()
	}
	return 0
}

// expected turns the options' Expect, which is about the joined log, into one for the first file or a part.
func (r *Reader) expected() func(signal.Header) []int {
	if r.options.Expect == nil {
		return nil
	}
	return func(own signal.Header) []int {
		channels := slices.Clone(r.options.Expect(r.header(own)))
		for _, a := range r.added {
			channels = append(channels, a.alignmentChannels(own)...)
		}
		return slices.DeleteFunc(channels, func(i int) bool { return i >= len(own.Channels) })
	}
}

func (r *Reader) readAdded() error {
	if _, err := store.ParseStale(r.options.Stale, signal.Femtosecond); err != nil {
		return fmt.Errorf("--stale cannot be %q: use %w", r.options.Stale, err)
	}
	if err := r.set.validate(); err != nil {
		return fmt.Errorf("%s: %w", r.path, err)
	}
	for _, path := range r.set.Paths(r.path) {
		r.total += sizeOf(path)
	}
	for i, f := range r.set.Added() {
		a := &added{File: f, isReference: i >= len(r.set.With)}
		if !a.isReference && absolute(f.Path) == absolute(r.path) && r.set.With[i].Name == "" {
			return fmt.Errorf("%s: the log would be added to itself: is the file that it belongs to missing? If not, give it a name, as in --with NAME=FILE", r.path)
		}
		if err := a.read(r.ctx, r.fileOptions(f.Path), r.set.Cache); err != nil {
			return err
		}
		r.added = append(r.added, a)
	}
	return nil
}

// added is a file of [Set.With] or [Set.Reference] that has been read.
type added struct {
	File
	isReference bool
	*logfile.Report
	log *signal.Log
	// shift is added to its times, in the tick of the joined log. Aligned is the part of it that is due to Align.
	shift, aligned signal.Time
}

// read takes the log's settings as far as they suit the file, and its own on top.
func (a *added) read(ctx context.Context, o logfile.Options, cache *Cache) error {
	if !a.isReference {
		o.Unit = "" // a plain name is first of all the log's; see [Reader.header]
	}
	settings := logfile.Settings()
	for _, setting := range settings {
		if own := *setting.Field(&a.Import); own != "" {
			*setting.Field(&o) = own
		}
	}
	for {
		file, err := cache.load(ctx, a.Path, o)
		if err == nil {
			a.Report, a.log = &file.Report, file.Log
			return nil
		}
		refusal, refused := errors.AsType[*logfile.AmbiguousError](err)
		misfit := slices.IndexFunc(settings, func(s logfile.Setting) bool {
			return refused && s.Name == refusal.Setting && *s.Field(&o) != "" && *s.Field(&a.Import) == ""
		})
		if misfit < 0 {
			return err
		}
		*settings[misfit].Field(&o) = ""
	}
}

// ownWarnings are those of a file, without the ones about settings that another file may have taken.
func ownWarnings(report *logfile.Report) []string {
	warnings := slices.Clone(report.Warnings)
	for _, passed := range report.PassedOver {
		warnings = slices.DeleteFunc(warnings, func(w string) bool { return w == passed })
	}
	return warnings
}

// refusal is the error for a setting that no file can take.
func refusal(path, warning string) error {
	reason, _, _ := strings.Cut(warning, ", so it is passed over")
	return fmt.Errorf("%s: %s, and no other file of the log takes it: leave it out", path, reason)
}
