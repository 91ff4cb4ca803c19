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

// conversion turns a raw value into a physical one, or into a word. It is a
// formula, a word, or a choice among other conversions; the zero value changes nothing.
type conversion struct {
	formula   func(raw float64) float64
	word      []byte
	choices   []choice // in rising order
	otherwise *conversion

	wordy    bool   // it gives no physical values, only words
	obstacle string // why it cannot be applied
	unit     string
	depth    int // of the choices within choices

	// A table of words that leaves all other values as they are may list states, or
	// only the special values of a measurement. asNumbers is the second reading.
	words     scale.Words
	asNumbers *conversion
}

// choice is the conversion of the raw values from low to high.
type choice struct {
	low, high float64
	then      *conversion
}

// apply returns the physical value, or NaN and a word. A range includes its
// upper end for integers, and not for floats.
func (c *conversion) apply(raw float64, integer bool) (float64, []byte) {
	for c != nil {
		switch {
		case c.formula != nil:
			return c.formula(raw), nil
		case c.word != nil:
			return math.NaN(), c.word
		}
		c = c.chosen(raw, integer)
	}
	return raw, nil
}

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
	if c.formula == nil && c.word == nil && c.choices == nil && c.otherwise == nil && c.obstacle == "" {
		return nil
	}
	return c
}

func numeric(formula func(float64) float64) *conversion { return &conversion{formula: formula} }

func unsupported(kind int) *conversion {
	return &conversion{obstacle: fmt.Sprintf("conversions of type %d are not read", kind)}
}

// word is nil for an empty text, which writers put where they have none.
func word(text string) *conversion {
	if text == "" {
		return nil
	}
	return &conversion{word: []byte(text), wordy: true}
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

// choose makes a table of choices. If any of them computes a value, the channel
// is a measurement, and its words, such as "sensor fault", are no value.
func choose(choices []choice, otherwise *conversion) *conversion {
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(a.high, b.high) })
	c := &conversion{choices: choices, otherwise: otherwise}
	words, numbers, identity := false, false, false
	for _, k := range append(slices.Clip(choices), choice{then: otherwise}) {
		switch {
		case k.then == nil:
		case k.then.orNil() == nil:
			identity = true
		default:
			words, numbers = words || k.then.wordy, numbers || !k.then.wordy
			c.obstacle, c.depth = cmp.Or(c.obstacle, k.then.obstacle), max(c.depth, k.then.depth+1)
		}
	}
	if c.depth > maxDepth {
		c.obstacle = fmt.Sprintf("conversions nested more than %d deep are not read", maxDepth)
	}
	c.wordy = words && !numbers
	if c.wordy && identity {
		c.addNumericReading()
	}
	return c
}

// addNumericReading keeps only the choices whose words say that there is no value.
func (c *conversion) addNumericReading() {
	table := map[float64]string{}
	c.asNumbers = &conversion{}
	for _, k := range c.choices {
		if k.then == nil || k.then.word == nil {
			continue
		}
		table[k.low] = string(k.then.word)
		if scale.MeansNoValue(table[k.low]) {
			c.asNumbers.choices = append(c.asNumbers.choices, k)
		}
	}
	c.words = scale.NewWords(table)
}

// forChannel is the reading of c that suits a channel.
func (c *conversion) forChannel(bits int, unit string) *conversion {
	if c != nil && c.asNumbers != nil && !c.words.AreStates(bits, unit) {
		return c.asNumbers.orNil()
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
