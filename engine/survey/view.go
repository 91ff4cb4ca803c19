package survey

import (
	"math/bits"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/zone"
)

// Axes says what runs up a map. The start of a stretch always runs across.
type Axes uint8

const (
	// ByDuration suits long logs, where stretches are short beside the whole.
	ByDuration Axes = iota
	// ByEnd is the paper's picture.
	ByEnd
)

// View is a part of a map, cut into equal cells. A cell holds its left edge and
// its top edge.
type View struct {
	Axes          Axes
	X, Y          signal.Span
	Width, Height int
	// Until, if set, leaves out the stretches that end later. What remains is just
	// what the rows up to then decide.
	Until *signal.Time
}

func (v View) has(column, row int) bool {
	return column >= 0 && column < v.Width && row >= 0 && row < v.Height && v.X.Length() > 0 && v.Y.Length() > 0
}

func (v View) ends() zone.Range {
	if v.Until == nil {
		return zone.Always
	}
	return zone.Until(*v.Until)
}

// cell is the stretches in a cell.
func (v View) cell(column, row int) zone.Region {
	cell := zone.Region{Start: zone.During(slice(v.X, column, v.Width)), End: v.ends(), Duration: zone.Always}
	if up := zone.After(slice(v.Y, row, v.Height)); v.Axes == ByEnd {
		cell.End = cell.End.Meet(up)
	} else {
		cell.Duration = up
	}
	return cell
}

// slice is part i of n equal parts of a span.
func slice(span signal.Span, i, n int) signal.Span {
	edge := func(i int) signal.Time {
		hi, lo := bits.Mul64(uint64(span.Length()), uint64(i))
		offset, _ := bits.Div64(hi, lo, uint64(n))
		return span.From + signal.Time(offset)
	}
	return signal.Span{From: edge(i), To: edge(i + 1)}
}

// axis finds the cells that a range meets.
type axis struct {
	all     zone.Range
	cells   []zone.Range
	perTick float64
}

func newAxis(span signal.Span, n int, shape func(signal.Span) zone.Range) axis {
	a := axis{all: shape(span), cells: make([]zone.Range, n), perTick: float64(n) / float64(span.Length())}
	for i := range a.cells {
		a.cells[i] = shape(slice(span, i, n))
	}
	return a
}

// meeting is the cells from first up to, but without, end.
func (a *axis) meeting(r zone.Range) (first, end int) {
	r = r.Meet(a.all)
	if r.Empty() {
		return 0, 0
	}
	// A float gets within a cell or so, and exact bounds do the rest.
	first = max(int(float64(r.From()-a.all.From())*a.perTick)-1, 0)
	for a.cells[first].Hi.Plus(r.Lo) < zone.Zero {
		first++
	}
	end = min(int(float64(r.To()-a.all.From())*a.perTick)+2, len(a.cells))
	for a.cells[end-1].Lo.Plus(r.Hi) < zone.Zero {
		end--
	}
	return first, end
}

// grid paints patches onto the cells of a view.
type grid struct {
	View
	columns, rows axis
}

func newGrid(v View) *grid {
	v.Width, v.Height = max(v.Width, 0), max(v.Height, 0)
	if !v.has(0, 0) {
		return &grid{View: v}
	}
	return &grid{v, newAxis(v.X, v.Width, zone.During), newAxis(v.Y, v.Height, zone.After)}
}

func (g *grid) size() int { return g.Width * g.Height }

// paint tells, once for each cell that is not empty, the best patch that meets it.
// A bit a cell marks what is painted, so hidden patches cost next to nothing.
func (g *grid) paint(s pattern.Semiring, pic picture, cell func(column, row int, p *patch, tolerance float64)) error {
	words := (g.Height + 63) / 64
	painted := make([]uint64, g.Width*words)
	// eachUnpainted yields the cells of a region that are not painted, as the bits of a word
	// of a column. It reports whether yield wants more.
	eachUnpainted := func(region zone.Region, yield func(column, word int, rows uint64) bool) bool {
		first, end := g.columns.meeting(region.Start)
		for column := first; column < end; column++ {
			bottom, top := g.rows.meeting(g.heights(&region, column))
			for word := bottom / 64; word*64 < top; word++ {
				mask := ^uint64(0) << max(bottom-word*64, 0) & (^uint64(0) >> max(word*64+64-top, 0))
				if rows := mask &^ painted[column*words+word]; rows != 0 && !yield(column, word, rows) {
					return false
				}
			}
		}
		return true
	}
	decided := zone.Region{Start: zone.Always, End: g.ends(), Duration: zone.Always}
	shows := func(hull zone.Region) bool {
		return !hull.End.Meet(decided.End).Empty() && !eachUnpainted(hull, func(int, int, uint64) bool { return false })
	}
	return pic.eachPatch(s, shows, func(p *patch, tolerance float64) bool {
		region, ok := p.Region, true
		if region.End.Hi > decided.End.Hi {
			region, ok = region.Meet(decided)
		}
		return !ok || eachUnpainted(region, func(column, word int, rows uint64) bool {
			painted[column*words+word] |= rows
			for ; rows != 0; rows &= rows - 1 {
				cell(column, word*64+bits.TrailingZeros64(rows), p, tolerance)
			}
			return true
		})
	})
}

// heights is the range that a region covers up a column.
func (g *grid) heights(region *zone.Region, column int) zone.Range {
	starts := region.Start.Meet(g.columns.cells[column])
	if g.Axes == ByEnd {
		return region.End.Meet(starts.Plus(region.Duration))
	}
	return region.Duration.Meet(region.End.Minus(starts))
}
