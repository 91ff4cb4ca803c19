package scale

import (
	"regexp"
	"slices"
	"sync"
)

// The expressions are compiled on first use, so that other commands start without that cost.
var (
	saysInvalid = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^(sna|snv|n/?a)$|[ _](sna|snv)$|not.?(available|valid|used)|unavailable|invalid|undefined|unknown|` +
			`reserved|no.?(data|signal|value)|error|fault|fail|^init|fehler|ung.{1,2}ltig|nicht.?verf`)
	})
	saysNoFault = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)(no|kein).?(error|fault|fail|fehler)|default`)
	})
	// notAUnit matches what people write in the place of a unit where there is none.
	notAUnit = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^(-*|1|bits?|bool(ean)?|enum|states?|status|flag|none|n/?a|no.?unit|unitless)$`)
	})
)

// MeansNoValue reports whether a word of a value table says that nothing was measured.
func MeansNoValue(word string) bool {
	return saysInvalid().MatchString(word) && !saysNoFault().MatchString(word)
}

// Words summarises a value table, which maps raw values to words.
type Words struct {
	count    int
	low      bool      // 0 or 1 has a word
	ordinary []float64 // the raw values whose words do not mean "no value", in rising order
}

// NewWords summarises a value table.
func NewWords[Raw int64 | float64](table map[Raw]string) Words {
	w := Words{count: len(table), low: table[0] != "" || table[1] != ""}
	for raw, word := range table {
		if !MeansNoValue(word) {
			w.ordinary = append(w.ordinary, float64(raw))
		}
	}
	slices.Sort(w.ordinary)
	return w
}

// Complete reports whether every value of a signal of so many bits has a word.
func (w Words) Complete(bits int) bool { return 0 < bits && bits < 16 && w.count >= 1<<bits }

// AreStates reports whether the table lists the states of an unscaled signal, such as gears. The
// other kind of table names a few special values of a measurement, such as 255 for "not available".
func (w Words) AreStates(bits int, unit string) bool {
	// Special values are by custom the highest few. A measurement may also name both ends of its range.
	const highestFew, bothEnds = 5, 2
	states := len(w.ordinary)
	if 8 <= bits && bits <= 32 {
		states, _ = slices.BinarySearch(w.ordinary, float64(int64(1)<<bits-highestFew))
	}
	switch {
	case w.count == 0:
		return false
	case w.Complete(bits):
		return true
	case !notAUnit().MatchString(unit):
		return states > bothEnds
	}
	return bits <= 2 || w.low || states > 0
}
