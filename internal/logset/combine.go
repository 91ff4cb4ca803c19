package logset

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sort"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/unit"
	"zonescope/internal/store"
	"zonescope/io/logfile"
)

// header is that of the first file with the channels of the added ones.
func (r *Reader) header(own signal.Header) signal.Header {
	h := own
	h.Channels, h.Prefixes = slices.Clone(own.Channels), slices.Clone(own.Prefixes)
	for _, a := range r.added {
		if first := len(h.Channels); a.isReference {
			h.References = append(h.References, signal.Reference{Name: a.Name, Path: a.Path, First: first, End: first + len(a.log.Channels)})
		} else {
			h.Prefixes = append(h.Prefixes, a.Name+".")
			for _, prefix := range a.log.Prefixes {
				h.Prefixes = append(h.Prefixes, a.Name+"."+prefix)
			}
		}
		for _, channel := range a.log.Channels {
			channel.Name = a.Name + "." + channel.Name
			h.Channels = append(h.Channels, channel)
		}
	}
	units, _ := unit.ParseList(r.options.Unit)
	for _, given := range units {
		if i, err := lang.FindChannel(h, given.Channel); err == nil {
			h.Channels[i].Unit = given.Unit
		}
	}
	return h
}

// combine puts the added files on the axis of a snapshot of the first file and its parts.
func (r *Reader) combine(ctx context.Context, main *logfile.File) (*logfile.File, error) {
	header, own := r.header(main.Log.Header), main.Log.Tick
	if !main.Grown {
		if err := r.place(ctx, main, &header); err != nil {
			return nil, err
		}
		r.masks = r.newMasks(main)
	}
	for i, a := range r.added[len(r.added)-len(header.References):] {
		header.References[i].LastStamp = rescale(a.LastStamp, a.log.Tick, header.Tick) + a.shift
	}
	header.Stale, _ = store.ParseStale(r.options.Stale, header.Tick) // it was checked before the first file
	if header.Stale == 0 && !slices.ContainsFunc(r.added, func(a *added) bool { return a.log.Stale != store.NeverStale }) {
		header.Stale = main.Log.Stale
	}
	file := &logfile.File{Final: rescale(main.Final, own, header.Tick), Grown: main.Grown, Complete: main.Complete}
	span := rescaleSpan(main.Log.Span, own, header.Tick)
	if err := r.report(&file.Report, main, header, span); err != nil {
		return nil, err
	}

	files, sources, leftOut := r.added, file.Sources[len(file.Sources)-len(r.added):], file.LeftOut.Spans
	fileOf := func(channel int) int { // −1 for the first file
		return sort.Search(len(sources), func(i int) bool { return sources[i].FirstChannel > channel }) - 1
	}
	log := signal.NewChunkedLog(header, span, func(ctx context.Context, channel int) (signal.Column, error) {
		i := fileOf(channel)
		if i < 0 {
			column, err := main.Log.Column(ctx, channel)
			return moved(column, own, header.Tick, 0), err
		}
		column, err := files[i].log.Column(ctx, channel-sources[i].FirstChannel)
		if err != nil {
			return column, fmt.Errorf("%s: %w", sources[i].Path, err)
		}
		return concat(moved(column, files[i].log.Tick, header.Tick, sources[i].Shift), blankFrom(sources[i].Span.To)), nil
	})
	file.Log, file.Recorded = r.masks.Apply(log, min(file.LastStamp, file.Final), func(channel int) []signal.Span {
		if i := fileOf(channel); i >= 0 {
			return movedSpans(files[i].LeftOut.Spans, files[i].log.Tick, header.Tick, sources[i].Shift)
		}
		return leftOut
	})
	return file, nil
}

// newMasks treats each channel as the format of its file asks: a simulator's has no holes, and a logger's dropouts are holes.
func (r *Reader) newMasks(main *logfile.File) *store.Masks {
	var gapless, dropouts []bool
	add := func(log *signal.Log, leftOut logfile.LeftOut) {
		for range log.Channels {
			gapless, dropouts = append(gapless, log.Stale == store.NeverStale), append(dropouts, leftOut.Dropouts)
		}
	}
	add(main.Log, main.LeftOut)
	for _, a := range r.added {
		add(a.log, a.LeftOut)
	}
	return &store.Masks{Gapless: func(channel int) bool { return gapless[channel] }, Dropouts: func(channel int) bool { return dropouts[channel] }}
}

// place settles the shift of each added file, and the tick of the joined log: the finest
// of its files in which all times fit.
func (r *Reader) place(ctx context.Context, main *logfile.File, header *signal.Header) error {
	seen, first := map[string]bool{}, len(main.Log.Channels)
	for _, channel := range header.Channels {
		if seen[channel.Name] {
			return fmt.Errorf("%s: two files have a channel called %s: give the added one another name, as in NAME=FILE", r.path, channel.Name)
		}
		seen[channel.Name] = true
	}
	var logs []*signal.Log
	for _, a := range r.added {
		log := *a.log
		log.Channels = slices.Clone(log.Channels)
		for i := range log.Channels {
			log.Channels[i].Unit = header.Channels[first+i].Unit
		}
		logs, first = append(logs, &log), first+len(log.Channels)
		if main.Complete {
			header.Tick = max(header.Tick, log.Tick)
		}
	}
	return inFinestTick(&header.Tick, main.Log.Tick, func(tick signal.Tick) error {
		if !fits(rescaleSpan(main.Log.Span, main.Log.Tick, tick)) {
			return signal.ErrTimeRange
		}
		for i, a := range r.added {
			if err := a.place(ctx, logs[i], main.Log, r.path, tick); err != nil {
				return err
			}
		}
		return nil
	})
}

// report tells of all files.
func (r *Reader) report(all *logfile.Report, main *logfile.File, header signal.Header, span signal.Span) error {
	own, tick := main.Log.Tick, header.Tick
	*all = main.Report
	all.LastStamp, all.LeftOut.Spans = rescale(main.LastStamp, own, tick), movedSpans(main.LeftOut.Spans, own, tick, 0)
	all.Warnings, all.PassedOver, all.Sources = ownWarnings(&main.Report), maps.Clone(main.PassedOver), slices.Clone(main.Sources)
	if r.options.Stale != "" {
		all.Decisions = append(slices.Clip(all.Decisions), logfile.Decision{Name: "stale", Value: r.options.Stale, Given: true})
	}
	if all.Sources == nil {
		all.Sources = []logfile.Source{{Path: r.path, Span: main.Log.Span}}
	}
	for i, part := range all.Sources {
		all.Sources[i].Span, all.Sources[i].Shift = rescaleSpan(part.Span, own, tick), rescale(part.Shift, own, tick)
	}
	first := len(main.Log.Channels)
	for _, a := range r.added {
		source := logfile.Source{
			Path: a.Path, Name: a.Name, IsReference: a.isReference, FirstChannel: first,
			Span: shiftSpan(rescaleSpan(a.log.Span, a.log.Tick, tick), a.shift), Shift: a.shift, Aligned: a.aligned, Cures: a.Cures,
		}
		all.Sources, first = append(all.Sources, source), first+len(a.log.Channels)
		all.LeftOut.Rows += a.LeftOut.Rows
		warnings := ownWarnings(a.Report)
		if a.Align != "" {
			warnings = append(warnings, alignedBy+describeShift(a.aligned, tick))
		}
		if main.Complete && source.Span.Clip(span).Length() <= 0 {
			warnings = append(warnings, fmt.Sprintf("it runs from %s s to %s s and the log from %s s to %s s, so its channels have no value: move it with --align",
				tick.Format(source.Span.From), tick.Format(source.Span.To), tick.Format(span.From), tick.Format(span.To)))
		} else if early := span.From - source.Span.From; a.isReference && a.Align == "" && early > max(source.Span.Length()/20, rescale(a.log.Span.To-a.LastStamp, a.log.Tick, tick)) {
			warnings = append(warnings, "it starts "+tick.Format(early)+" s before the log, and that part is not compared: if they should start together, use --align")
		}
		for _, warning := range warnings {
			all.Warnings = append(all.Warnings, a.Path+": "+warning)
		}
	}
	for _, setting := range slices.Sorted(maps.Keys(all.PassedOver)) {
		switch warning := all.PassedOver[setting]; {
		case r.takenByAdded(setting, header):
			delete(all.PassedOver, setting)
		case r.options.Lenient:
			all.Warnings = append(all.Warnings, warning)
		default:
			return refusal(r.path, warning)
		}
	}
	return nil
}

// takenByAdded reports whether an added file uses a setting of [logfile.Report.PassedOver].
func (r *Reader) takenByAdded(setting string, header signal.Header) bool {
	if name, isUnit := strings.CutPrefix(setting, "unit "); isUnit {
		_, err := lang.FindChannel(header, name)
		return err == nil
	}
	return slices.ContainsFunc(r.added, func(a *added) bool { return a.PassedOver[setting] == "" })
}

func describeShift(shift signal.Time, tick signal.Tick) string {
	if shift < 0 {
		return "moving it " + tick.Format(-shift) + " s earlier"
	}
	return "moving it " + tick.Format(shift) + " s later"
}

const alignedBy = "aligned by "

// TellsAlignment reports whether a warning only says by how much a file was moved.
func TellsAlignment(warning string) bool { return strings.Contains(warning, ": "+alignedBy) }
