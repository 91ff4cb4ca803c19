package naming

import (
	"slices"
	"strconv"
	"strings"
)

const (
	keyWords vocabulary = " name channel signal tag tagname sensor variable var parameter param metric key series topic pid field measurement " +
		"quantity location station device entity probe item kanal messstelle canal nom nombre "
	valueWords   vocabulary = " value val values reading result wert messwert valeur valor valore waarde значение 值 値 "
	counterWords vocabulary = " x id index idx i n no nr num number sample samples sequence seq point points row record rec scan count unnamed frame frames "
)

// IsKey reports whether a column's name says that its cells name channels.
func IsKey(name string) bool {
	return slices.ContainsFunc(Words(name), keyWords.has) || strings.EqualFold(name, "id")
}

// IsValue reports whether a column's name is a word for "value" and little else.
func IsValue(name string) bool {
	words := Words(name)
	return len(words) <= 2 && slices.ContainsFunc(words, valueWords.has) && !strings.ContainsAny(name, "0123456789")
}

// IsUnitColumn reports whether a column's name says that its cells are units.
func IsUnitColumn(name string) bool {
	return vocabulary(" unit units uom einheit unité unidad ").has(strings.ToLower(strings.TrimRight(name, ": ")))
}

// LabelsNames reports whether a label, such as "Channel 1" or "Tag:", says that names follow it.
func LabelsNames(label string) bool {
	const labels vocabulary = " name names channel channels ch chan tag tags title titles label labels signal signals variable variables " +
		"series identification column columns col field fields header trace tracename channelname kanal kanalname bezeichnung spalte spalten nom voie nombre canal "
	words := slices.DeleteFunc(Words(label), vocabulary(" no nr data ").has)
	return len(words) > 0 && !slices.ContainsFunc(words, func(w string) bool { return !labels.has(w) })
}

// IsCounter reports whether a column's name says no more than that it counts rows.
func IsCounter(name string) bool {
	return !slices.ContainsFunc(Words(name), func(w string) bool { return !counterWords.has(w) })
}

// Fold reduces a name to its letters in lower case, for comparison.
func Fold(name string) string { return strings.Join(Words(name), "") }

// Unique hands out names that differ. Its zero value is ready.
type Unique struct{ claims map[string]int }

// Claim is name, or if that is taken, name_2, name_3 and so on.
func (u *Unique) Claim(name string) string {
	if u.claims == nil {
		u.claims = map[string]int{}
	}
	free := name
	for u.claims[free] > 0 {
		u.claims[name]++
		free = name + "_" + strconv.Itoa(u.claims[name])
	}
	u.claims[free] = 1
	return free
}

// IsSummary reports whether a cell labels a row of totals or statistics.
func IsSummary(text string) bool {
	const words vocabulary = " total totals sum mean average avg median minimum maximum stdev summe gesamt mittelwert moyenne "
	return words.has(strings.ToLower(strings.TrimSuffix(text, ":")))
}

// IsDuration reports whether a column's name says that it holds how long each row lasts.
func IsDuration(name string) bool {
	return slices.ContainsFunc(Words(name), vocabulary(" duration dt length dauer durée duración ").has)
}
