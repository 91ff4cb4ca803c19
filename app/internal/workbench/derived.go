package workbench

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Derive adds a derived channel that is written as "power = u * i", or replaces the one of that name.
func (p *Project) Derive(definition string) error {
	derived, err := p.withDerived(definition)
	if err == nil {
		p.setDerived(derived)
	}
	return err
}

// CanDerive says why [Project.Derive] would refuse a definition, if it would.
func (p *Project) CanDerive(definition string) error {
	_, err := p.withDerived(definition)
	return err
}

func (p *Project) withDerived(definition string) (spec.Derived, error) {
	one, err := spec.Derived{}.With(definition)
	if err != nil {
		return one, err
	}
	derived, _ := p.plan.Derived.With(definition) // it has just been read
	if derived.Folder == "" && p.plan.Path != "" {
		derived.Folder = filepath.Dir(p.plan.Path)
	}
	log, name := p.w.Reader.Log(), one.Channels()[0].Name
	if log == nil {
		return derived, errors.New("open a log first")
	}
	if channelIndex(log.Log, name) >= 0 {
		return derived, fmt.Errorf("the log has a channel called %s already: choose another name", name)
	}
	_, err = pattern.NewEvaluation(log.Header, &pattern.Pattern{}, pattern.Options{Derived: derived.Options()}, pattern.QuoteName(name))
	return derived, err
}

// RemoveDerived removes a derived channel, unless a check or another one reads it.
func (p *Project) RemoveDerived(name string) error {
	without := p.plan.Derived.Without(name)
	for _, other := range without.Channels() {
		if p.plan.Derived.UsedBy([]string{other.Name}).List != without.UsedBy([]string{other.Name}).List {
			return fmt.Errorf("%s is calculated from %s: change or remove that first", other.Name, name)
		}
	}
	for _, check := range p.checks {
		if !check.SameSearch(check.WithDerived(without)) {
			return fmt.Errorf("the check %s reads %s: change or remove that first", check.Title(), name)
		}
	}
	p.setDerived(without)
	return nil
}

func (p *Project) setDerived(derived spec.Derived) {
	p.plan.Derived = derived
	for _, check := range p.checks {
		trouble := check.trouble
		p.replace(check, check.WithDerived(derived))
		check.trouble = trouble
	}
	p.w.Matcher.Rematch()
	p.edited()
}

// DerivedChannel is one of the project's, as the open log gives it.
type DerivedChannel struct {
	signal.Channel
	Definition string
	// Fault is why the log cannot give it, or nil.
	Fault error
}

// Derived lists the project's derived channels.
func (c *Channels) Derived() (channels []DerivedChannel) {
	derived := c.w.Project.plan.Derived
	definitions := derived.Definitions()
	for i, d := range derived.Channels() {
		channel, err := c.describe(pattern.QuoteName(d.Name))
		channel.Name = d.Name
		channels = append(channels, DerivedChannel{channel, definitions[i], err})
	}
	return channels
}

// Header is that of the open log with the derived channels added, for completing and binding
// names. It is nil while there is no log.
func (c *Channels) Header() *signal.Header {
	log := c.w.Reader.Log()
	if log == nil {
		return nil
	}
	header := log.Header
	for _, d := range c.Derived() {
		if channelIndex(log.Log, d.Name) < 0 {
			header.Channels = append(slices.Clip(header.Channels), d.Channel)
		}
	}
	return &header
}

// withDerivedInside is the draft with the derived channels that its pattern reads as its first named values.
func (d Draft) withDerivedInside() Draft {
	used := d.derived.UsedBy(d.Pattern.Channels())
	if d.Unreadable != nil || used.List == "" {
		return d
	}
	p := d.Pattern.Clone()
	p.Let = strings.Trim(used.List+", "+p.Let, ", ")
	return d.drawn(p)
}

// namedValues is the derived channels that the pattern does not hide, and then its own.
func (d Draft) namedValues() []pattern.Definition {
	derived := d.derived
	for _, own := range d.Pattern.NamedValues() {
		derived = derived.Without(own.Name)
	}
	return append(derived.Channels(), d.Pattern.NamedValues()...)
}
