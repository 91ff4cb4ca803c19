package survey

import (
	"zonescope/engine/signal"
	"zonescope/internal/store"
	"zonescope/internal/zone"
)

// pageRegions is how many regions go to the store at a time: 32 kB. Tests make it small.
var pageRegions = 680

// regionList is regions that need not fit in memory, since a band of a noisy log has one
// for every few rows. It is only appended to, so a copy stays as it is.
type regionList struct {
	pages   []regionPage
	head    []zone.Region // those after the pages
	longest signal.Time   // of their durations
}

// regionPage is some regions in the store. They came one after the other, so they lie
// close together, and a reader can often tell from their hull that it needs none of them.
type regionPage struct {
	hull zone.Region
	read func() ([]zone.Region, error)
}

func (l *regionList) add(regions ...zone.Region) error {
	for _, region := range regions {
		l.head, l.longest = append(l.head, region), max(l.longest, region.Duration.To())
		if len(l.head) < pageRegions {
			continue
		}
		read, err := store.Keep(l.head)
		if err != nil {
			return err
		}
		l.pages, l.head = append(l.pages, regionPage{hullOf(l.head), read}), make([]zone.Region, 0, pageRegions)
	}
	return nil
}

func hullOf(regions []zone.Region) zone.Region {
	hull := regions[0]
	for _, r := range regions {
		hull = zone.Region{Start: hull.Start.Hull(r.Start), End: hull.End.Hull(r.End), Duration: hull.Duration.Hull(r.Duration)}
	}
	return hull
}

// each yields the regions in order, and reports whether yield wants more. It may leave
// out those within a hull that is not wanted.
func (l *regionList) each(wanted func(hull zone.Region) bool, yield func(zone.Region) bool) (bool, error) {
	yieldAll := func(regions []zone.Region) bool {
		for _, region := range regions {
			if !yield(region) {
				return false
			}
		}
		return true
	}
	for _, page := range l.pages {
		if !wanted(page.hull) {
			continue
		}
		if regions, err := page.read(); err != nil || !yieldAll(regions) {
			return false, err
		}
	}
	return yieldAll(l.head), nil
}
