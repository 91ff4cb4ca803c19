package signal

import (
	"cmp"
	"encoding/binary"
	"iter"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// Name is a word for the values of a channel from Low to High, which are mostly the same number.
type Name struct {
	Word      string
	Low, High float64
	// Missing says that the word stands for no value, so that the channel never has it.
	Missing bool
}

// Names are the words that a file gives to values of a [Number] channel, such as "D" for the
// gear 3. The empty string has none. They are packed into a string so that two channels can be
// compared with ==. Only [NewNames] makes them.
type Names string

// The packed form has the number of names, a record for each in rising order, and then all words.
// A record has Low, High, where its word starts, how long that is, and Missing.
const (
	countSize  = 4
	recordSize = 8 + 8 + 4 + 4 + 1
)

// NewNames sorts and packs a list. Of two ranges that overlap, the lower keeps the values that
// they share. A name whose Low is NaN has no number, and so is missing.
func NewNames(list []Name) Names {
	var kept []Name
	free := math.Inf(-1) // the least value above the names so far
	for _, name := range slices.SortedStableFunc(slices.Values(list), func(a, b Name) int { return cmp.Compare(a.Low, b.Low) }) {
		switch low := max(name.Low, free); {
		case name.Word == "":
		case math.IsNaN(low):
			kept = append(kept, Name{name.Word, math.NaN(), math.NaN(), true})
		case low <= name.High:
			kept, free = append(kept, Name{name.Word, low, name.High, name.Missing}), math.Nextafter(name.High, math.Inf(1))
		}
	}
	if len(kept) == 0 {
		return ""
	}
	le := binary.LittleEndian
	packed, words := le.AppendUint32(nil, uint32(len(kept))), []byte{}
	starts := map[string]int{} // a long word may name many ranges
	for _, name := range kept {
		if _, known := starts[name.Word]; !known {
			starts[name.Word], words = len(words), append(words, name.Word...)
		}
		packed = le.AppendUint64(le.AppendUint64(packed, math.Float64bits(name.Low)), math.Float64bits(name.High))
		packed = append(le.AppendUint32(le.AppendUint32(packed, uint32(starts[name.Word])), uint32(len(name.Word))), 0)
		if name.Missing {
			packed[len(packed)-1] = 1
		}
	}
	return Names(append(packed, words...))
}

func (n Names) count() int {
	if n == "" {
		return 0
	}
	return n.intAt(0)
}

func (n Names) intAt(at int) int { return int(binary.LittleEndian.Uint32([]byte(n[at : at+4]))) }

func (n Names) floatAt(at int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64([]byte(n[at : at+8])))
}

func (n Names) name(i int) Name {
	record, words := n[countSize+i*recordSize:], n[countSize+n.count()*recordSize:]
	return Name{string(words[record.intAt(16):][:record.intAt(20)]), record.floatAt(0), record.floatAt(8), record[24] == 1}
}

// All yields the names in the order of their values.
func (n Names) All() iter.Seq[Name] {
	return func(yield func(Name) bool) {
		for i := 0; i < n.count() && yield(n.name(i)); i++ {
		}
	}
}

// Of is the name of a value. It is zero if the value has none.
func (n Names) Of(value float64) Name {
	i := sort.Search(n.count(), func(i int) bool { return n.floatAt(countSize+i*recordSize+8) >= value })
	if i == n.count() || n.floatAt(countSize+i*recordSize) > value {
		return Name{}
	}
	return n.name(i)
}

// Spell is the word for a value, or else its number.
func (n Names) Spell(value float64) string {
	if word := n.Of(value).Word; word != "" {
		return word
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// Words lists once each word that the channel can have.
func (n Names) Words() (words []string) {
	seen := map[string]bool{}
	for name := range n.All() {
		if !name.Missing && !seen[name.Word] {
			words, seen[name.Word] = append(words, name.Word), true
		}
	}
	return words
}

// Merge gives the names of both. It reports false if some value has another word in each.
func (n Names) Merge(other Names) (Names, bool) {
	if n == other || n == "" || other == "" {
		return cmp.Or(n, other), true
	}
	for _, pair := range [][2]Names{{n, other}, {other, n}} {
		for name := range pair[0].All() {
			if word := pair[1].Of(name.Low).Word; word != "" && word != name.Word {
				return "", false
			}
		}
	}
	return NewNames(slices.AppendSeq(slices.Collect(n.All()), other.All())), true
}

// HasStates reports whether a channel names its values and has no unit, as a gear or a mode does.
// A measurement may name a few values too, but there is something between those.
func (c Channel) HasStates() bool {
	for name := range c.Names.All() {
		if !name.Missing {
			return c.Unit == ""
		}
	}
	return false
}

// String lists the words, since the packed form cannot be read.
func (n Names) String() string { return strings.Join(n.Words(), ", ") }
