package lang

import (
	"cmp"
	"context"
	"slices"

	"zonescope/engine/signal"
	"zonescope/internal/lang/ahead"
	"zonescope/internal/lang/term"
	"zonescope/internal/store"
)

// pass takes the rows of a stage's inputs through its [Terms], into the store.
type pass struct {
	stage   *Stage
	terms   *Terms
	writer  *store.RowWriter
	last    float64     // the value of the last row, if only changes are kept
	reached signal.Time // where the rows that terms has taken end
}

func (s *Stage) newPass() *pass {
	return &pass{stage: s, terms: s.NewTerms(), writer: store.NewRowWriter(len(s.Columns)), reached: -signal.MaxTime}
}

// advance calculates a step of rows. It is done, and gives a result, if it has reached until
// or can go no further.
func (p *pass) advance(ctx context.Context, in *inputs, until signal.Time) (_ Calculated, done bool, err error) {
	if p.stage.direct {
		result, err := in.asTheyAre(ctx, p.stage.Columns)
		return result, err == nil, err
	}
	columns, err := in.columns(ctx, p.stage.inputs)
	if err != nil {
		return Calculated{}, false, err
	}
	known := in.known
	for _, column := range columns {
		known = min(known, column.Until)
	}
	span := signal.Span{From: p.reached, To: known}.Clip(in.log.Span)
	if !p.stage.waits { // else the end of a row must be a real one
		span.To = min(span.To, until)
	}
	rows, err := ahead.Rows(ctx, span, columns...)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return Calculated{}, false, err
	}
	if m := p.terms.machine; m != nil {
		m.Around, m.End = rows.Around, in.log.Span.To
	}
	done, err = p.take(rows, until, known)
	if err = cmp.Or(err, rows.Err()); err != nil || !done {
		return Calculated{}, false, err
	}
	written, err := p.writer.Columns()
	return Calculated{written, max(p.reached, min(in.log.Span.From, until))}, true, err
}

// take reports whether it stopped for another reason than that the step is full.
func (p *pass) take(rows *signal.Rows, until, known signal.Time) (done bool, err error) {
	var row *signal.Row
	write := func(out *signal.Row) bool {
		if p.wants(row, out) {
			err = p.writer.Append(out)
		}
		return err == nil
	}
	for range stepRows {
		row = rows.Next()
		if row == nil || p.reached >= until || p.stage.waits && known != ahead.Ended && !p.nextReadingKnown(rows, known) {
			return true, nil
		}
		if !p.terms.feed(row, write) {
			return false, err
		}
		p.reached = row.To
	}
	return false, nil
}

// wants reports whether a row of the result, which lies within a row of the inputs, is kept.
func (p *pass) wants(row, out *signal.Row) bool {
	switch p.stage.keeps {
	case changes:
		changed := p.writer.Rows() == 0 || term.Differ(out.Values[0], p.last)
		p.last = out.Values[0]
		return changed
	case samples:
		return out.From == row.From && slices.ContainsFunc(p.stage.ownChannels, func(place int) bool { return !row.Held[place] })
	}
	return true
}

// nextReadingKnown reports whether the rows tell all that a crossing in the present one depends on.
func (p *pass) nextReadingKnown(rows *signal.Rows, known signal.Time) bool {
	if p.stage.corrects { // that depends on the values at the next reading too
		known--
	}
	for place := range p.stage.leading {
		if rows.Around(place).To <= known {
			return true
		}
	}
	return false
}

// Drop is [store.Writer.Drop].
func (p *pass) Drop(t signal.Time) { p.writer.Drop(t) }

// operandPass is the filter that makes a column of a value, for a term that looks ahead at it.
type operandPass struct {
	*pass
	inputs *inputs
}

func (o operandPass) Advance(ctx context.Context, _ []ahead.Column, end signal.Time) (ahead.Column, error) {
	for {
		result, done, err := o.advance(ctx, o.inputs, end)
		switch {
		case err != nil:
			return ahead.Column{}, err
		case done && o.inputs.known == ahead.Ended:
			return ahead.Column{Column: result.Columns[0], Until: ahead.Ended}, nil
		case done:
			return ahead.Column{Column: result.Columns[0], Until: result.Until}, nil
		}
	}
}

// future is a term that is calculated into a column before the rows that read it.
type future struct {
	id        term.ID
	operands  []term.ID // the columns that its filter reads
	newFilter func(*inputs) ahead.Filter
}

// newFuture is for a term that looks ahead. Sliding terms are read at the stamps of the leading channels.
func (b *Builder) newFuture(header signal.Header, leading []term.ID, id term.ID) future {
	t := b.Graph.At(id)
	if t.Op == term.Trace || t.Op == term.Samples {
		if len(b.Graph.Below([]term.ID{id}, term.Op.Slides)) == 0 {
			leading = nil
		}
		var as signal.Channel
		if t.Text {
			as.Kind = signal.Text
		}
		stage := b.valueStage(header, leading, t.A, as)
		if t.Op == term.Samples {
			stage.keeps = samples
			for _, channel := range b.ChannelsBelow(id) {
				stage.ownChannels = append(stage.ownChannels, slices.Index(stage.inputs, channel))
			}
		}
		return future{id, nil, func(in *inputs) ahead.Filter { return operandPass{stage.newPass(), in} }}
	}
	operands := slices.DeleteFunc([]term.ID{t.A, t.B, t.C}, func(id term.ID) bool { return id == term.None })
	call, tick := b.Memories[id].Name, b.Tick
	return future{id, operands, func(*inputs) ahead.Filter {
		switch t.Op {
		case term.Ahead:
			return ahead.Shift(t.Time)
		case term.Following:
			return ahead.NewFollowing(header.Stale)
		case term.Butterworth:
			return ahead.Butterworth{Call: call, Hertz: t.Yes, Order: t.Index, Tick: tick, Stale: header.Stale}
		}
		return ahead.NewWindow(t.Op, t.Time)
	}}
}
