package layout

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
	"zonescope/io/logfile/internal/timing"
)

// Reading says how a [Builder] takes its rows.
type Reading struct {
	// Expect, if set, names the channels that are to be stored, given the header so far.
	Expect func(signal.Header) []int
	// Only, if it is not nil, has those channels for certain, in rising order.
	Only []int
	// Live says that the rows cannot be read again, and that those which were given must not change.
	Live bool
	// Kinds are those that an earlier reading has found, by the id of their channel.
	Kinds map[string]signal.Kind
}

// Builder gathers the channels of a file from its rows.
type Builder struct {
	Reading
	// Requests say what it needs of each table.
	Requests []table.Request
	// Rows counts the rows so far. Tables with the same stamps count once.
	Rows int

	plans    []*Plan
	line     *timing.Timeline
	missing  missing
	hold     bool       // an empty cell is no sample, so the value before it holds
	tracks   [][]*track // of each table
	byKey    []map[string]*track
	channels []*channel
	asked    int // how many there were when Expect was last called
	scratch  []float64
}

// track is the channels that share their stamps.
type track struct {
	*timing.Track
	line     *timing.Timeline
	plan     *Plan
	key      []string // the names that a long log's rows give it
	channels []*channel
	rows     []int // of the batch in hand
	// stamps are in the file's order. They are nil on a grid, and where no channel is stored.
	stamps *store.Stamps

	// Of a table whose channels are decoded when they are needed:
	read      int // rows
	unstamped *store.Writer
	grid      Lazy[*store.Stamps]
}

// NewBuilder starts a reading.
func NewBuilder(plans []*Plan, line *timing.Timeline, reading Reading) *Builder {
	b := &Builder{
		Reading: reading, missing: parseMissing(plans[0].given[guess.Missing]), plans: plans, line: line, hold: plans[0].given[guess.Empty] != "missing",
		tracks: make([][]*track, len(plans)), byKey: make([]map[string]*track, len(plans)),
	}
	for index, p := range plans {
		request := table.Request{Table: p.Table, Uses: make([]table.Use, len(p.Columns))}
		for i := range p.Axes {
			group := p.Axes[i].Group()
			if p.isLong() {
				group.Values, b.byKey[index] = p.Values, map[string]*track{}
				p.requestLong(request.Uses)
			} else {
				b.addWide(index, i, request.Uses)
			}
			for _, column := range group.Stamps {
				request.Uses[column] = table.AsStamp
			}
			request.Groups = append(request.Groups, group)
		}
		b.Requests = append(b.Requests, request)
	}
	return b
}

func (p *Plan) requestLong(uses []table.Use) {
	for _, i := range p.Values {
		uses[i] = table.AsValue
	}
	for _, i := range append([]int{p.Unit}, p.Keys...) {
		if i >= 0 {
			uses[i] = table.AsText
		}
	}
}

// isLazy reports whether channels are decoded only when they are needed.
func (p *Plan) isLazy() bool { return p.Decoder != nil && !p.isLong() }

func (b *Builder) addWide(index, axis int, uses []table.Use) {
	p := b.plans[index]
	if p.isLazy() && len(p.Axes[axis].Parts) == 0 {
		k := b.addTrack(index, axis, p.Axes[axis].Values, nil)
		k.stamps = nil
		k.AddGrid(p.Rows)
		if !k.RepeatsAnother() {
			b.Rows += p.Rows
		}
		return
	}
	for _, c := range b.addTrack(index, axis, p.Axes[axis].Values, nil).channels {
		if !p.isLazy() && c.Kind == signal.Text {
			uses[c.index] = table.AsText
		} else if !p.isLazy() {
			uses[c.index] = table.AsValue
		}
	}
}

func (b *Builder) addTrack(index, axis int, columns []int, key []string) *track {
	p := b.plans[index]
	k := &track{Track: b.line.NewTrack(index, axis), line: b.line, plan: p, key: key, stamps: &store.Stamps{}}
	for _, i := range columns {
		column := &p.Columns[i]
		c := &channel{origin: origin{Channel: column.Channel, column: column, index: i, track: k, missing: &b.missing, empty: b.emptyValue(k, column)}, gathered: newGathered()}
		c.Names = b.missing.mark(c.Names)
		if _, listed := slices.BinarySearch(b.Only, len(b.channels)+len(k.channels)); !p.isLazy() && (b.Only == nil || listed) {
			c.writer = k.stamps.NewWriter()
		}
		switch {
		case p.isLazy():
			c.fixed = true
		case column.Given || p.Decoder != nil && column.Kind != signal.Text:
			c.fixed = true
		case column.Holds == table.Time && p.Decoder == nil:
			c.fixed, c.Kind, c.Unit = true, signal.Number, "s"
		default:
			c.id = fmt.Sprint(index, i, key)
			if kind, known := b.Kinds[c.id]; known {
				c.Kind = kind
			} else if column.Holds == table.Number && p.Decoder != nil {
				c.Kind = signal.Number
			}
		}
		k.channels = append(k.channels, c)
	}
	k.dropUnusedStamps()
	b.tracks[index], b.channels = append(b.tracks[index], k), append(b.channels, k.channels...)
	return k
}

// emptyValue is what is stored for an empty cell.
func (b *Builder) emptyValue(k *track, column *table.Column) float64 {
	switch {
	case !b.hold && !column.Sparse:
		return math.NaN()
	case k.EndsRows():
		return math.Float64frombits(emptyRowBits)
	}
	return store.NoSample()
}

// Add takes the rows of a batch that the timeline has advanced over.
func (b *Builder) Add(batch *table.Batch) (err error) {
	p, tracks := b.plans[batch.Request], b.tracks[batch.Request]
	if p.isLong() {
		tracks, err = b.route(batch)
		if err != nil {
			return err
		}
	}
	for i, k := range tracks {
		stamps := batch.Stamps[0]
		if !p.isLong() {
			stamps = batch.Stamps[i]
			if err := k.listRows(stamps); err != nil {
				return err
			}
		}
		if err := k.add(batch, stamps, &b.scratch); err != nil {
			return err
		}
	}
	b.Rows += len(batch.Places)
	if batch.Last && p.isLazy() && len(tracks) == 1 && tracks[0].RepeatsAnother() {
		b.Rows -= p.Rows
	}
	b.dropUnexpected()
	return nil
}

// add takes the rows of a batch that are listed in k.rows.
func (k *track) add(batch *table.Batch, stamps []stamp.Instant, scratch *[]float64) error {
	rows := k.rows
	k.rows = k.rows[:0]
	if batch.Last || k.key != nil && cap(rows) > 64 {
		k.rows = nil // there may be too many tracks for each to keep room for a batch
	}
	ticks := k.Add(stamps, batch.Places, rows)
	if k.stamps != nil {
		if err := k.stamps.Append(ticks...); err != nil {
			return err
		}
	}
	if k.plan.isLazy() {
		if batch.Last {
			return k.stamps.Finish()
		}
		return nil
	}
	for _, c := range k.channels {
		if err := c.add(&batch.Columns[c.index], batch.Places, rows, scratch); err != nil {
			return err
		}
	}
	return nil
}

// listRows lists the rows that have a stamp. Of a binary table it notes the others, for
// the channels that are decoded later.
func (k *track) listRows(stamps []stamp.Instant) error {
	k.rows = slices.Grow(k.rows, len(stamps))
	for row, at := range stamps {
		if at != table.Unstamped {
			k.rows = append(k.rows, row)
		} else if k.plan.isLazy() {
			if k.unstamped == nil {
				k.unstamped = store.NewWriter()
			}
			if err := k.unstamped.Add(signal.Time(k.read+row), 0); err != nil {
				return err
			}
		}
	}
	k.read += len(stamps)
	return nil
}

// route lists in each track of a long log the rows that are its own, and returns the
// tracks that got some. Tracks appear as their names do.
func (b *Builder) route(batch *table.Batch) (touched []*track, err error) {
	p, byKey := b.plans[batch.Request], b.byKey[batch.Request]
	label := func(column, row int) string { return batch.Columns[column].Spell(row) }
	var key []byte
	for row, at := range batch.Stamps[0] {
		if at == table.Unstamped {
			continue
		}
		key = key[:0]
		for _, column := range p.Keys {
			key = append(append(key, label(column, row)...), 0)
		}
		k := byKey[string(key)]
		if k == nil {
			if len(byKey)*len(p.Values) >= table.MaxColumns {
				return nil, guess.Ask(fmt.Sprintf("the rows name more than %d channels", table.MaxColumns), guess.Layout, "wide")
			}
			k = b.addTrack(batch.Request, 0, p.Values, strings.SplitN(string(key[:len(key)-1]), "\x00", len(p.Keys)))
			byKey[string(key)] = k
			if p.Unit >= 0 {
				k.channels[0].Unit = label(p.Unit, row)
			}
		}
		k.rows = append(k.rows, row)
		if len(k.rows) == 1 {
			touched = append(touched, k)
		}
	}
	return touched, nil
}

// restarts reports whether the time of a table has jumped, or has shown the table to be long.
func (b *Builder) restarts(index int) bool {
	return b != nil && index < len(b.plans) && (b.line.Jumps(index) || b.plans[index].restarts && b.plans[index].isLong())
}

// MissedLong reports whether a table that was taken for wide has turned out to be long, and sorted by channel.
func (b *Builder) MissedLong() bool {
	for i, p := range b.plans {
		if p.mayBeLong && !p.isLong() && b.line.Jumps(i) {
			return true
		}
	}
	return false
}

// ReviseKinds gives the kinds that all cells show, and tells whether the channels were read as those.
func (b *Builder) ReviseKinds() (kinds map[string]signal.Kind, right bool) {
	kinds, right = map[string]signal.Kind{}, true
	maps.Copy(kinds, b.Kinds)
	for _, c := range b.channels {
		// Cells count a little differently once they are read as text, so that step is final.
		if kind := c.tally.Kind(); kind != c.Kind && !c.fixed && b.Kinds[c.id] != signal.Text {
			kinds[c.id], right = kind, false
		}
	}
	return kinds, right
}

// IsPlain reports whether all channels share their stamps, and get their values from batches.
func IsPlain(plans []*Plan) bool {
	return len(plans) == 1 && len(plans[0].Axes) == 1 && !plans[0].isLong() && !plans[0].isLazy()
}

// Report warns of the cells that have become no value, and of those that perhaps should.
func (b *Builder) Report(account *guess.Account, named []signal.Channel) {
	const most = 20
	faulty := 0
	for i, c := range b.channels {
		if c.bad.Count > 0 {
			warning := fmt.Sprintf("%s: not a number, so %s has no value there", c.bad.At(c.track.plan.Place), guess.Quote(named[i].Name))
			faulty++
			switch {
			case faulty > most:
			case c.bad.Count < 3:
				account.Warn("%s", warning)
			default:
				account.Suggest(warning+" (--text-columns reads it as text)", guess.TextColumns, strconv.Itoa(c.index+1))
			}
		}
		if c.overflow {
			account.Warn("%s has more than %d different texts: the rest are no value", guess.Quote(named[i].Name), maxWords)
		}
	}
	if faulty > most {
		account.Warn("%d more channels have cells that are not numbers", faulty-most)
	}
	b.reportPlaceholders(account, named)
}
