package mdf

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"zonescope/io/logfile/internal/source"
)

// job is the decoding of one channel.
type job struct {
	*channel
	sink    source.Sink
	strings *source.Reader // where a channel of variable length keeps them
	err     error          // of reading those
}

// groupJobs is the decoding of some channels of a group.
type groupJobs struct {
	jobs         []*job
	done, wanted int64 // rows
}

// decode reads each data group that has a wanted channel once.
func (f *file) decode(ctx context.Context, sinks map[int]source.Sink) error {
	var owners []*dataGroup
	work := map[*dataGroup]map[*group]*groupJobs{}
	for _, id := range slices.Sorted(maps.Keys(sinks)) {
		j := &job{channel: f.channels[id], sink: sinks[id]}
		g := j.group
		if g.rows == 0 {
			continue
		}
		if j.text != nil && j.text.variable {
			var err error
			j.strings, err = f.readStrings(ctx, j.text)
			if err != nil {
				return err
			}
		}
		if work[g.owner] == nil {
			owners, work[g.owner] = append(owners, g.owner), map[*group]*groupJobs{}
		}
		if work[g.owner][g] == nil {
			work[g.owner][g] = &groupJobs{}
		}
		w := work[g.owner][g]
		w.jobs, w.wanted = append(w.jobs, j), max(w.wanted, min(j.sink.Limit(), g.rows))
	}
	for _, owner := range owners {
		if err := f.decodeRecords(ctx, owner, work[owner]); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) decodeRecords(ctx context.Context, owner *dataGroup, work map[*group]*groupJobs) error {
	var left int64
	for _, w := range work {
		left += w.wanted
	}
	var failure error
	err := f.walk(ctx, owner, func(g *group, records []byte, n int) bool {
		if w := work[g]; w != nil {
			rows := min(int64(n), w.wanted-w.done)
			for _, j := range w.jobs {
				for i := range int(rows) {
					j.send(records[i*g.size:], w.done+int64(i))
				}
				failure = cmp.Or(failure, j.err)
			}
			w.done, left = w.done+rows, left-rows
		}
		return left > 0 && failure == nil
	})
	err = cmp.Or(err, failure)
	if err == nil && left > 0 {
		return missingRecords(left)
	}
	return err
}

func missingRecords(n int64) error {
	return fmt.Errorf("%w or damaged: %d records are missing", source.ErrCutShort, n)
}

// send decodes the channel's field of one record.
func (j *job) send(record []byte, row int64) {
	switch {
	case j.neverValid || j.invalid != nil && j.invalid.Raw(record) != 0:
		j.sink.Float(math.NaN())
	case j.text != nil:
		j.sendText(record)
	case j.virtual:
		j.convert(float64(row))
	case j.conversion != nil:
		j.convert(j.field.Number(record))
	default:
		j.field.Send(record, j.sink)
	}
}

func (j *job) convert(raw float64) {
	j.sink.Float(j.conversion.apply(raw, j.field.Coding != source.Float))
}
