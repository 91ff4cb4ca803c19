package hdf5

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
)

// Format is the HDF5 format.
type Format struct{}

// Name implements [source.Format].
func (Format) Name() string { return "HDF5" }

// Recognize implements [source.Format].
func (Format) Recognize(head []byte) bool { return superblockAt(head) >= 0 }

// maxTimes is the most times of one length in a group among which a series looks for its own.
const maxTimes = 4096

// group is what a group gives the series in it and below it.
type group struct {
	*Object
	signals int // the series in it that are not called a time
	outer   *group
	path    string              // with dots
	spacing *spacing            // its own, or that of a group above it, or nil
	times   map[int64][]*series // the vectors that are called a time, by their rows
	lists   map[string]*Dataset // the names of the columns of a frame from pandas
}

// finder makes the tables of a recording.
type finder struct {
	*Reader
	*source.Recording
	visited map[uint64]bool // the groups
	series  []*series
	// allTimes has the times of all groups by their rows, and described the groups that have a spacing and no
	// series. One that is alone serves the series that have no time in their own group or above.
	allTimes  map[int64][]*series
	described []*group
	borrowed  []string // tells of each series that is served so
	unscaled  []string // the attributes that may be scales, and are not applied
	spreads   int
	columns   columns
	tables    map[tableKey]int
}

// Open implements [source.Format].
func (Format) Open(ctx context.Context, data *io.SectionReader, _ source.Options) (*source.Recording, error) {
	r, err := NewReader(ctx, data)
	if err != nil {
		return nil, err
	}
	f := &finder{Reader: r, Recording: &source.Recording{Format: "HDF5", Size: data.Size(), Joiner: "."}, visited: map[uint64]bool{}, tables: map[tableKey]int{}}
	f.allTimes = map[int64][]*series{}
	if r.Unclosed {
		f.Warn("the file is still being written, or was not closed properly; it is read as far as it was flushed")
	}
	f.addGroup(r.Object(r.Root), &group{Object: &Object{}}, "", 0)
	for _, s := range f.series {
		f.orient(s)
	}
	f.findTimes()
	for _, s := range f.series {
		f.addSeries(s)
	}
	if signals := slices.DeleteFunc(slices.Clone(f.Tables), hasNoSignal); len(signals) > 0 {
		f.Tables = signals
	}
	if f.borrowed != nil {
		f.Warn("some series have no time in their own group or above, so %s", guess.List(f.borrowed))
	}
	if f.unscaled != nil {
		f.Warn("the values are read as they are stored, without the attributes %s: if those are scales, derive channels with them", guess.List(f.unscaled))
	}
	f.Decode = f.columns.decode
	return f.Recording, r.Err
}

// addGroup lists the series in a group and below it. Single values are settings, and count as its attributes.
func (f *finder) addGroup(o *Object, outer *group, path string, depth int) {
	if depth > maxDepth {
		f.fail(fmt.Errorf("groups are nested deeper than the limit of %d", maxDepth))
	}
	f.visited[o.Address] = true
	g := &group{Object: o, outer: outer, path: path, times: map[int64][]*series{}, lists: map[string]*Dataset{}}
	settings := o.Attributes
	var below []*series
	for _, link := range o.Links {
		if link.External {
			f.Omit(link.Name, "links to other files are not followed")
		}
		if link.Soft || f.visited[link.Address] || f.Err != nil {
			continue
		}
		s := &series{Object: f.Object(link.Address), name: link.Name, group: g}
		switch d := s.Dataset; {
		case f.Text(s.Attribute("CLASS")) == "TINDEX": // with which PyTables searches a table
		case d == nil:
			below = append(below, s)
		case d.Obstacle != "":
			f.Omit(s.name, d.Obstacle)
		case f.isColumnList(s.name, o):
			g.lists[s.name] = d
		case s.Attribute("PSEUDOATOM") != nil:
			f.Omit(cmp.Or(guess.List(f.columnNames(s)), s.name), "pickled Python objects are not read")
		case d.Count() == 1:
			if s.name == "starting_time" { // on which Neurodata Without Borders puts the rate
				settings = append(settings, s.Attributes...)
			}
			settings = append(settings, f.asAttribute(s.name+" "+f.Text(s.Attribute("units", "unit")), d))
		case d.Count() > 1 && !strings.HasPrefix(f.Text(s.Attribute("NAME")), "This is a netCDF dimension but not"):
			f.list(s, o)
		}
		if len(f.series)+len(f.visited) > source.MaxChannels {
			f.fail(source.ErrTooManyChannels)
		}
	}
	own := f.spacingOf(settings)
	g.spacing = cmp.Or(own, outer.spacing)
	if own != nil && g.signals == 0 && len(below) == 0 {
		f.described = append(f.described, g)
	}
	for _, s := range below {
		if !f.visited[s.Address] && f.Err == nil {
			f.addGroup(s.Object, g, strings.TrimPrefix(path+"."+s.name, "."), depth+1)
		}
	}
}

// asAttribute reads a small dataset whole.
func (f *finder) asAttribute(name string, d *Dataset) *Attribute {
	a := &Attribute{Name: name, Type: d.Type}
	if d.Type.Class == Number || d.Type.isText() {
		a.data = f.Elements(d, min(d.Count(), maxWidth))
	}
	return a
}

func (f *finder) list(s *series, parent *Object) {
	d, g := s.Dataset, s.group
	f.nameIndex(s, parent)
	f.series = append(f.series, s)
	name, unit := naming.Split(s.name)
	s.rank = timeRank(signal.Channel{Name: name, Unit: cmp.Or(f.Text(s.Attribute("units", "unit")), unit)})
	if s.rank >= naming.Qualified && d.Count() == slices.Max(d.Dims) && d.Type.Class != compoundClass && len(g.times[d.Count()]) < maxTimes {
		g.times[d.Count()], f.allTimes[d.Count()] = append(g.times[d.Count()], s), append(f.allTimes[d.Count()], s)
	} else {
		g.signals++
	}
}
