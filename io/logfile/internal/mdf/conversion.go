package mdf

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"sort"
	"strings"
	"sync"

	"zonescope/io/logfile/internal/scale"
)

// conversion turns a raw value into a physical one, and may have a word for it. It is a
// formula, a word, or a choice among other conversions; the zero value changes nothing.
type conversion struct {
	formula   func(raw float64) float64
	word      string
	choices   []choice // in rising order
	otherwise *conversion

	hasWords bool
	scales   bool   // it changes some values
	obstacle string // why it cannot be applied
	unit     string
	limits   scale.Limits // of the physical values
	depth    int          // of the choices within choices
}

// choice is the conversion of the raw values from low to high.
type choice struct {
	low, high float64
	then      *conversion
}

// apply returns the physical value. A range includes its upper end for integers, and not for floats.
// A raw value with a word gets its number from the table's default. If that is no formula either,
// the table has scales for other ranges only, and this value has no number.
func (c *conversion) apply(raw float64, integer bool) float64 {
	for c != nil && c.scales {
		if c.formula != nil {
			return c.formula(raw)
		}
		switch next := c.chosen(raw, integer); {
		case !next.onlyNames():
			c = next
		case c.otherwise == nil || c.otherwise.onlyNames():
			return math.NaN()
		default:
			c = c.otherwise
		}
	}
	return raw
}

func (c *conversion) onlyNames() bool { return c != nil && c.hasWords && !c.scales }

func (c *conversion) chosen(raw float64, integer bool) *conversion {
	i := sort.Search(len(c.choices), func(i int) bool {
		k := &c.choices[i]
		return raw < k.high || raw == k.high && (integer || k.low == k.high)
	})
	if i < len(c.choices) && c.choices[i].low <= raw {
		return c.choices[i].then
	}
	return c.otherwise
}

// orNil is nil if c changes nothing, so that decoding can skip it.
func (c *conversion) orNil() *conversion {
	if !c.scales && !c.hasWords && c.obstacle == "" {
		return nil
	}
	return c
}

func numeric(formula func(float64) float64) *conversion {
	return &conversion{formula: formula, scales: true}
}

func unsupported(kind int) *conversion {
	return &conversion{obstacle: fmt.Sprintf("conversions of type %d are not read", kind)}
}

// word is nil for an empty text, which writers put where they have none.
func word(text string) *conversion {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil
	}
	return &conversion{word: text, hasWords: true}
}

// quotedFormula matches CANape's way to write one: {LINEAR_CONV "0.3*{X}-30"}.
var quotedFormula = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"([^"]*\{X\}[^"]*)"`)
})

func wordOrFormula(text string) *conversion {
	if !strings.Contains(text, "{X}") {
		return word(text)
	}
	if quoted := quotedFormula().FindStringSubmatch(text); quoted != nil {
		text = quoted[1]
	}
	text, _, _ = strings.Cut(strings.ReplaceAll(text, "{X}", "X"), `"`)
	return formula(text)
}

// choose makes a table of choices.
func choose(choices []choice, otherwise *conversion) *conversion {
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(a.high, b.high) })
	c := &conversion{choices: choices, otherwise: otherwise}
	for _, k := range append(slices.Clip(choices), choice{then: otherwise}) {
		if k.then != nil {
			c.hasWords, c.scales = c.hasWords || k.then.hasWords, c.scales || k.then.scales
			c.obstacle, c.depth = cmp.Or(c.obstacle, k.then.obstacle), max(c.depth, k.then.depth+1)
		}
	}
	if c.depth > maxDepth {
		c.obstacle = fmt.Sprintf("conversions nested more than %d deep are not read", maxDepth)
	}
	return c
}

func linear(offset, factor float64) *conversion {
	if offset == 0 && factor == 1 {
		return &conversion{}
	}
	return numeric(scale.Linear(offset, factor))
}

func rational(k []float64) *conversion {
	if k[0] == 0 && k[2] == 0 && k[3] == 0 && k[4] == 0 && k[1] == k[5] && k[1] != 0 {
		return &conversion{}
	}
	return numeric(func(x float64) float64 { return ((k[0]*x+k[1])*x + k[2]) / ((k[3]*x+k[4])*x + k[5]) })
}

// pointTable looks raw values up among pairs of a raw and a physical value.
func pointTable(pairs []float64, lookup func(xs, ys []float64, x float64) float64) *conversion {
	var xs, ys []float64
	for i := 0; i+1 < len(pairs); i += 2 {
		xs, ys = append(xs, pairs[i]), append(ys, pairs[i+1])
	}
	if len(xs) == 0 || !slices.IsSorted(xs) {
		return &conversion{obstacle: "conversion tables that are empty or out of order are not read"}
	}
	return numeric(func(x float64) float64 {
		if math.IsNaN(x) {
			return x
		}
		return lookup(xs, ys, x)
	})
}

// nearest is the value of the nearest point; halfway between two, of the lower.
func nearest(xs, ys []float64, x float64) float64 {
	i := sort.SearchFloat64s(xs, x)
	if i == len(xs) || i > 0 && x-xs[i-1] <= xs[i]-x {
		i--
	}
	return ys[i]
}

// below is the value of the last point at or before x, or else of the first.
func below(xs, ys []float64, x float64) float64 {
	return ys[max(sort.Search(len(xs), func(i int) bool { return xs[i] > x })-1, 0)]
}
