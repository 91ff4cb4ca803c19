package mdf

import (
	"fmt"
	"math"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/scale"
	"zonescope/io/logfile/internal/source"
)

// maxNames bounds the entries that are visited in all tables of words. Tables may refer to
// each other many times over, so the size of the file does not.
const maxNames = 4_000_000

var errTooManyNames = fmt.Errorf("the file's conversions name more than %d values", maxNames)

// naming is all that the names of a channel depend on. Many channels may share it.
type naming struct {
	table  *conversion
	coding source.Coding
	bits   int
	limits scale.Limits
}

// isSpare reports whether some raw values are all among the few codes at the end of an integer's range.
// MDF gives a value either a word or a number, and those codes are where a measurement keeps its statuses.
func (n naming) isSpare(low, high float64) bool {
	few, codes := 5.0, math.Ldexp(1, n.bits)
	if n.bits < 8 {
		few = 1
	}
	switch n.coding {
	case source.Float:
		return false
	case source.Signed:
		return low >= codes/2-few || high < few-codes/2
	}
	return low >= codes-few
}

// namesOf gives the words of a channel's conversion. One for a value beyond the stated limits stands for no value.
func (p *parser) namesOf(c *channel) (signal.Names, error) {
	n := naming{c.conversion, c.field.Coding, c.field.Bits, c.limits}
	if !n.limits.Stated() {
		n.limits = c.conversion.limits
	}
	if names, known := p.names[n]; known {
		return names, nil
	}
	var list []signal.Name
	integer := n.coding != source.Float
	p.eachWord(n.table, -math.MaxFloat64, math.MaxFloat64, integer, func(word string, low, high float64) {
		isStatus := n.table.scales && !n.limits.Stated() && n.isSpare(low, high)
		low, high = n.table.apply(low, integer), n.table.apply(high, integer)
		low, high = min(low, high), max(low, high)
		list = append(list, signal.Name{Word: word, Low: low, High: high, Missing: isStatus})
	})
	if p.named > maxNames {
		return "", errTooManyNames
	}
	step := 0.0
	if integer && n.table.onlyNames() {
		step = 1
	}
	p.names[n] = n.limits.Names(list, step, math.Ldexp(1, n.bits)-1)
	return p.names[n], nil
}

// eachWord visits the words that a conversion has for the raw values from low to high.
func (p *parser) eachWord(c *conversion, low, high float64, integer bool, visit func(word string, low, high float64)) {
	if integer {
		low, high = math.Ceil(low), math.Floor(high)
	}
	if c == nil || !c.hasWords || !(low <= high) || p.named > maxNames {
		return
	}
	p.named += 1 + len(c.choices)
	if c.word != "" {
		visit(c.word, low, high)
		return
	}
	before := func(x float64) float64 { return math.Nextafter(x, math.Inf(-1)) }
	for _, k := range c.choices {
		last := k.high
		if !integer && k.low < k.high {
			last = before(last)
		}
		p.eachWord(c.otherwise, low, min(before(k.low), high), integer, visit)
		p.eachWord(k.then, max(k.low, low), min(last, high), integer, visit)
		low = max(low, math.Nextafter(last, math.Inf(1)))
	}
	p.eachWord(c.otherwise, low, high, integer, visit)
}
