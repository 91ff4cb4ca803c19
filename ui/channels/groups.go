package channels

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/signal"
	"zonescope/internal/pane/channellist"
	"zonescope/internal/pane/table"
)

// SetGroups puts a heading above the channels of each file. The first group starts at 0.
func (l *List) SetGroups(groups []channellist.Group) {
	l.groups = groups
	l.update()
}

func (l *List) isFolded(g *channellist.Group) bool {
	if folded, clicked := l.folded[g.Title+g.About]; clicked {
		return folded
	}
	return g.Folded
}

// grouped is the channels under their headings.
func (l *List) grouped() (entries []entry) {
	if len(l.groups) == 0 {
		return l.channels
	}
	for i := range l.groups {
		g, end := &l.groups[i], len(l.channels)
		if i+1 < len(l.groups) {
			end = min(l.groups[i+1].First, end)
		}
		entries = append(entries, entry{name: g.Title, about: g.About, group: g})
		if !l.isFolded(g) {
			entries = append(entries, l.channels[min(g.First, end):end]...)
		}
	}
	return entries
}

func (l *List) fillHeading(e entry, row *table.Row) {
	arrow := theme.MenuDropDownIcon()
	if l.isFolded(e.group) {
		arrow = theme.MenuExpandIcon()
	}
	row.OnDrag = nil
	row.Set(l.columns, []table.Cell{{Text: e.name, Bold: true, Icon: arrow}, {Text: e.about, Ink: table.Muted}, l.menuCell(e)}, false)
}

// The last column has the button for a line's menu.
const menuColumn, menuWidth = 2, 16

func (l *List) hasMenu(e entry) bool {
	return e.definition != "" && !e.typed || e.group != nil && e.group.Menu != nil || e.channel != nil && e.channel.Kind == signal.Number && l.OnUnit != nil
}

func (l *List) menuCell(e entry) table.Cell {
	if !l.hasMenu(e) {
		return table.Cell{}
	}
	return table.Cell{Icon: theme.MoreHorizontalIcon()}
}

func (l *List) tap(e entry, row *table.Row, column int) {
	switch {
	case column == menuColumn && l.hasMenu(e):
		l.showMenu(e, fyne.CurrentApp().Driver().AbsolutePositionForObject(row).Add(row.Size()))
	case e.group != nil:
		l.folded[e.group.Title+e.group.About] = !l.isFolded(e.group)
		l.update()
	default:
		l.choose(e)
	}
}

func (l *List) showMenu(e entry, at fyne.Position) {
	if !l.hasMenu(e) {
		return
	}
	menu := fyne.NewMenu("")
	switch {
	case e.group != nil:
		menu.Items = e.group.Menu()
	case e.definition != "":
		menu.Items = l.derivedMenu(e)
	case e.channel.Unit == "":
		menu.Items = append(menu.Items, fyne.NewMenuItem("Set the unit…", func() { l.OnUnit(*e.channel) }))
	default:
		menu.Items = append(menu.Items, fyne.NewMenuItem("Correct the unit…", func() { l.OnUnit(*e.channel) }))
	}
	widget.ShowPopUpMenuAtPosition(menu, fyne.CurrentApp().Driver().CanvasForObject(l), at)
}
