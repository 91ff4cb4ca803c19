package report

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"zonescope/engine/signal"
	"zonescope/internal/export"
)

// maxExportedChannels is the size of log beyond which a stretch has only the
// pattern's channels, since the others would first have to be decoded.
const maxExportedChannels = 256

const delayNote = "# The first rows only feed the delays. Score the selection with --from %s --to %s\n"

// WriteStretch writes a stretch of the log as CSV on the log's own time axis.
// Read back, the file as a whole has the stretch's score.
//
// A pattern with delays also reads what came before the stretch. The file then
// starts that much earlier, and a comment on its first line names the stretch.
func (s Subject) WriteStretch(ctx context.Context, w io.Writer, stretch signal.Span) error {
	span := signal.Span{From: max(stretch.From-s.Program.Lookback(), s.Log.Span.From), To: min(stretch.To, s.Log.Span.To)}
	if span.Length() < 2 {
		return errors.New("the stretch is too short for a log, which needs two stamps")
	}
	out := &stretchWriter{Writer: bufio.NewWriter(w), log: s.Log, channels: s.exportedChannels(), sparse: s.Program.Remembers()}
	rows, err := s.Log.Rows(ctx, out.channels, span)
	if err != nil {
		return err
	}
	if span.From < stretch.From {
		fmt.Fprintf(out, delayNote, s.Log.Tick.Format(stretch.From), s.Log.Tick.Format(span.To))
	}
	out.header()
	for row := rows.Next(); row != nil && ctx.Err() == nil; row = rows.Next() {
		if row.To < span.To {
			out.row(row)
		} else {
			out.lastRow(row)
		}
	}
	return errors.Join(rows.Err(), ctx.Err(), out.Flush())
}

// exportedChannels is all channels, unless there are too many. A pattern that names them by
// position, as x0, x1, …, then works on the export too.
func (s Subject) exportedChannels() (channels []int) {
	if len(s.Log.Channels) > maxExportedChannels && len(s.Program.Channels()) > 0 {
		return s.Program.Channels()
	}
	for i := range min(len(s.Log.Channels), maxExportedChannels) {
		channels = append(channels, i)
	}
	return channels
}

type stretchWriter struct {
	*bufio.Writer // keeps its error for Flush
	log           *signal.Log
	channels      []int
	// sparse leaves a cell empty where its channel has no sample. A term such as integral
	// is worked out at each sample, so a repeated value could change the score.
	sparse bool
	cells  []byte // of the latest row, after its stamp; nil before the first
	stamp  signal.Time
}

func (w *stretchWriter) header() {
	line := []byte("time [s]")
	for _, index := range w.channels {
		line = export.AppendName(append(line, ','), w.log.Channels[index])
	}
	_, _ = w.Write(append(line, '\n'))
}

func (w *stretchWriter) row(row *signal.Row) {
	first := w.cells == nil
	w.cells = w.cells[:0]
	for i, index := range w.channels {
		w.cells = append(w.cells, ',')
		if first || !w.sparse || !row.Held[i] {
			w.cells = export.AppendCell(w.cells, w.log.Channels[index].Kind, row, i)
		}
	}
	w.cells = append(w.cells, '\n')
	w.repeat(row.From)
}

// repeat writes the latest row's values again at a stamp. Equal values change no score.
func (w *stretchWriter) repeat(stamp signal.Time) {
	w.stamp = stamp
	_, _ = w.Write(append(w.log.Tick.Append(w.AvailableBuffer(), stamp), w.cells...))
}

// lastRow makes the file end where row does. A log's last row lasts as long as
// the gap before it, so the last two stamps may have to be added.
func (w *stretchWriter) lastRow(row *signal.Row) {
	length := row.Length()
	if w.cells != nil && row.From-w.stamp >= length {
		if row.From-w.stamp > length {
			w.repeat(row.From - length)
		}
		w.row(row)
		return
	}
	w.row(row)
	if length%2 == 1 {
		w.repeat(row.To - length/3*2)
	}
	w.repeat(w.stamp + (row.To-w.stamp)/2)
}
