package signalplot

import (
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/pane/ruler"
	"zonescope/internal/pane/surface"
)

// declareSpots lets the things that the chart has drawn take the pointer. Later ones lie on top.
func (p *Plot) declareSpots(s scene) {
	s.Spot(ruler.Spot(p.axis, s.Time, s.Axis))
	s.Spot(p.dataSpot(s))
	if p.asking { // the drag is for the example, wherever it begins
		return
	}
	p.ribbonSpots(s)
	inside := s
	inside.Frame = s.Within(s.Data)
	if extent := p.Stretch(); extent.Length() > 0 && p.open == nil {
		inside.Spot(p.edgeSpot(s, "start", extent.From, extent.To))
		inside.Spot(p.edgeSpot(s, "end", extent.To, extent.From))
	}
	for _, part := range s.Parts {
		inside.Spot(surface.Spot{Rect: part.Rect, Name: "part " + part.Title, Hint: part.Title + " · high where it holds, low where it fails, hatched where it is unknown"})
	}
	for i, l := range s.Lanes {
		if l.Visible {
			s.Within(s.Data.Between(0, s.Data.Left)).Spot(p.valuesSpot(p.lanes[i], l))
			inside.Spot(surface.Spot{Rect: l.Box, Name: "lane " + strconv.Itoa(i)})
			p.thresholdSpots(inside.Within(l.Area), p.lanes[i], l)
			p.chipSpots(inside.Frame, l.Chips)
		}
	}
	if v := p.selection.Verdict; v != nil && v.Limit != nil {
		inside.Spot(surface.Spot{Rect: s.Limit, Name: "limit", Hint: "The moment that sets the score: " + v.Limit.Text})
	}
	p.playheadSpot(s)
	p.cursorSpots(s)
}

func (p *Plot) ribbonSpots(s scene) {
	ribbon := s.Within(s.Ribbon)
	for _, mark := range s.Findings {
		spot := surface.Spot{Rect: s.Ribbon.Between(mark.Left-2, mark.Right+2), Cursor: desktop.PointerCursor}
		if p.cases != nil && p.OnPickCase != nil {
			spot.Left -= 4 // for its sign
			spot.Hint, spot.Click = "A case ("+mark.Outcome.String()+"): click to open it", func(fyne.Position) { p.OnPickCase(mark.Index) }
			ribbon.Spot(spot)
		} else if p.cases == nil && p.OnPick != nil && p.events[mark.Index].Best != nil {
			event := p.events[mark.Index]
			spot.Hint = "An event (" + present.Score(event.Best.Semiring, event.Best.Score, "") + "): click to select it"
			spot.Click = func(fyne.Position) { p.OnPick(event) }
			ribbon.Spot(spot)
		}
	}
	for _, phase := range s.Phases {
		ribbon.Spot(surface.Spot{Rect: phase.Rect, Name: "phase " + phase.Name, Hint: "In " + phase.Name + " for " + p.axis.Clock().Duration(phase.Length)})
	}
	for _, mark := range s.Others {
		spot := surface.Spot{Rect: mark.Rect, Name: "other " + mark.Lane.Name, Hint: "The events of " + mark.Lane.Name}
		if mark.Event.Length() > 0 && p.OnOther != nil {
			spot.Hint, spot.Cursor = "An event of "+mark.Lane.Name+": click to open it", desktop.PointerCursor
			spot.Click = func(fyne.Position) { p.OnOther(mark.Lane.Name, mark.Event) }
		}
		s.Spot(spot)
	}
}

// edgeSpot lets one end of the selection be dragged while the other stays.
func (p *Plot) edgeSpot(s scene, name string, at, other signal.Time) surface.Spot {
	x := s.Time.Position(at)
	return surface.Spot{
		Rect: s.Data.Between(x-3, x+3), Name: "selection " + name, Hint: "Drag to move the " + name + " of the selection", Cursor: desktop.HResizeCursor,
		Drag: func(surface.Pointer) surface.Gesture { return p.sweepFrom(s, other) },
	}
}

// valuesSpot zooms and pans a lane's values from the margin beside it.
func (p *Plot) valuesSpot(l *lane, drawn charts.LaneLayout) surface.Spot {
	axis := drawn.ValueAxis
	return surface.Spot{
		Rect: axis.Area.Between(0, axis.Area.Left), Hint: "Wheel zooms values · drag pans · double-click fits · right-click for units", Cursor: desktop.VResizeCursor,
		Menu: func(fyne.Position) []*fyne.MenuItem {
			if units := p.unitItem(drawn); units != nil {
				return units.ChildMenu.Items
			}
			return nil
		},
		DoubleClick: func(fyne.Position) { l.zoom = charts.Range{} },
		Wheel: func(at surface.Pointer, up, _ float32) {
			p.axis.Nudge()
			about, factor := axis.ValueAt(at.Y), ruler.Zoom(up)
			l.setZoom(about-(about-axis.Lo)/factor, about+(axis.Hi-about)/factor)
		},
		Drag: func(from surface.Pointer) surface.Gesture {
			p.axis.Remember()
			return func(at fyne.Position, _ bool) {
				shift := axis.ValueAt(from.Y) - axis.ValueAt(at.Y)
				l.setZoom(axis.Lo+shift, axis.Hi+shift)
			}
		},
	}
}

// chipSpots lets each trace's name be dragged to another lane, or removed.
func (p *Plot) chipSpots(f surface.Frame, chips []charts.Chip) {
	for _, chip := range chips {
		name := chip.Trace.Name
		if p.traces.byName[name] == nil { // a reference's band comes and goes with its run's
			continue
		}
		f.Spot(surface.Spot{
			Rect: chip.Rect, Name: "trace " + name, Hint: "Drag onto another lane, or between lanes", Cursor: desktop.PointerCursor,
			Drag: func(surface.Pointer) surface.Gesture {
				return func(at fyne.Position, done bool) {
					p.landing = p.placeAt(at)
					if done {
						p.drop(at, name)
					}
				}
			},
		})
		cross := chip.Between(chip.Right-charts.ChipEnd, chip.Right)
		if chip.Contains(f.Pointer) {
			f.Cross(cross.Centre(), 3, f.Text)
		}
		f.Spot(surface.Spot{Rect: cross, Name: "remove " + name, Hint: "Remove from the plot", Click: func(fyne.Position) { p.Toggle(name) }})
	}
}

func (p *Plot) playheadSpot(s scene) {
	if p.playhead == nil || !s.Time.Shows(*p.playhead) {
		return
	}
	x := s.Time.Position(*p.playhead)
	s.Spot(surface.Spot{
		Rect: surface.Rect{Left: x - 4, Top: s.Data.Top - 8, Right: x + 4, Bottom: s.Data.Bottom},
		Name: "playhead", Hint: "Drag the playhead to seek", Cursor: desktop.HResizeCursor,
		Drag: func(surface.Pointer) surface.Gesture {
			return func(at fyne.Position, _ bool) {
				if p.OnSeek != nil {
					p.OnSeek(s.Time.Round(at.X))
				}
			}
		},
	})
}
