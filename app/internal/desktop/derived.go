package desktop

import "zonescope/internal/pane/channellist"

// deriver gives the list of channels the project's derived ones.
type deriver struct{ *window }

func (d deriver) CanDerive(definition string) error { return d.bench.Project.CanDerive(definition) }

func (d deriver) Derive(definition string) {
	d.dialogs.showError("The channel was not made", d.bench.Project.Derive(definition))
}

func (d deriver) Remove(name string) {
	d.dialogs.showError("The channel was not removed", d.bench.Project.RemoveDerived(name))
}

func (d deriver) show() {
	var listed []channellist.Derived
	for _, c := range d.bench.Channels.Derived() {
		listed = append(listed, channellist.Derived{Name: c.Name, Unit: c.Unit, Definition: c.Definition, Faulty: c.Fault != nil})
	}
	d.channels.SetDerived(listed)
}
