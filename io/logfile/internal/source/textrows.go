package source

import (
	"cmp"
	"context"
	"sync"

	"zonescope/internal/store"
)

// TextRows is a table that is written out. It gives its rows as binary records, and parses only the
// fields that are wanted. Once that has taken several passes, it converts all fields for good.
// It implements [Rows] and [Selector].
type TextRows struct {
	Count  int64
	Fields int
	// Parse visits the first count rows as records of one size, in which it has filled in some fields.
	Parse func(ctx context.Context, count int64, fields []int, visit func(index int64, record []byte)) error

	mutex     sync.Mutex
	passes    int
	converted *Records
}

// passesBeforeConverting cost about as much as the conversion.
const passesBeforeConverting = 4

// Each implements [Rows].
func (t *TextRows) Each(ctx context.Context, count int64, visit func(int64, []byte)) error {
	all := make([]int, t.Fields)
	for i := range all {
		all[i] = i
	}
	return t.Parse(ctx, min(count, t.Count), all, visit)
}

// Select implements [Selector].
func (t *TextRows) Select(fields []int) Rows { return &selection{t, fields} }

type selection struct {
	text   *TextRows
	fields []int
}

func (s *selection) Each(ctx context.Context, count int64, visit func(int64, []byte)) error {
	if count >= s.text.Count {
		if converted := s.text.notePass(ctx); converted != nil {
			return converted.Each(ctx, count, visit)
		}
	}
	return s.text.Parse(ctx, min(count, s.text.Count), s.fields, visit)
}

// notePass gives the converted rows, or nil. A conversion that fails is no error, since the fault may lie in a field that nobody wants.
func (t *TextRows) notePass(ctx context.Context) *Records {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.passes++
	if t.passes != passesBeforeConverting+1 {
		return t.converted
	}
	var spool store.Spool
	var failure error
	err := t.Each(ctx, t.Count, func(_ int64, record []byte) {
		if failure == nil {
			_, failure = spool.Write(record)
		}
	})
	if ctx.Err() != nil {
		t.passes--
	} else if cmp.Or(err, failure) == nil && t.Count > 0 {
		t.converted = &Records{Data: spool.Section(), Size: spool.Size() / t.Count}
	}
	return t.converted
}
