package naming

import (
	"slices"
	"strings"
	"unicode"
)

// Rank says how likely a name is that of a log's time column.
type Rank uint8

// The ranks, from least to most likely.
const (
	NotTime   Rank = iota
	Partial        // a time that restarts or measures something: "step time"
	Qualified      // a time with some other word: "time_v"
	Total          // a time that runs through the whole log: "test time"
	Plain          // nothing but time: "Zeit [s]"
)

const (
	timeWords vocabulary = " time times timestamp timestamps stamp datetime timer clock epoch unixtime utc date " +
		"zeit zeitstempel zeitpunkt uhrzeit datum temps heure horodatage tiempo hora fecha tempo ora orario tijd tijdstip tid tidpunkt dato " +
		"czas godzina čas cas aika idő zaman saat tarih timp время дата час 时间 時間 時刻 时刻 日時 日付 日期 时间戳 시간 시각 날짜 "
	// loneWords mean time only where no other word stands beside them.
	loneWords    vocabulary = " t ts millis micros seconds secs sec minutes hours ms "
	totalWords   vocabulary = " total cumulative cum test run rel relative experiment sim simulation log gesamt "
	elapsedWords vocabulary = " elapsed runtime uptime testtime totaltime elapsedtime simtime reltime laufzeit messzeit testzeit écoulé transcurrido 経過時間 "
	partialWords vocabulary = " step steptime cycle lap delta diff rise fall remaining left response constant dead on off idle settling exposure zone offset interval loop phase stage "
	fillerWords  vocabulary = " in of and day local gmt iso unix posix hh mm ss h m yyyy dd sample "
	dateWords    vocabulary = " date datetime datum fecha dato tarih дата 日時 日付 日期 날짜 excel serial ole "
)

// Words cuts a name into its words, in lower case.
func Words(name string) []string {
	var spaced strings.Builder
	var previous rune
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
}

// TimeRank rates how likely a column is the time column. name must not include the unit.
func TimeRank(name, unit string) Rank {
	words := Words(name)
	if name == "X_Value" || name == "T" && TimeUnit(unit) != "" { // the first is LabVIEW's
		return Plain
	}
	if unit != "" && IsUnit(unit) && TimeUnitIn(unit) == "" && !strings.EqualFold(unit, "m") {
		return NotTime // T [°C]
	}
	timed := slices.ContainsFunc(words, timeWords.has)
	elapsed := slices.ContainsFunc(words, elapsedWords.has)
	others := slices.DeleteFunc(slices.Clone(words), func(w string) bool {
		return timeWords.has(w) || loneWords.has(w) || fillerWords.has(w) || TimeUnit(w) != ""
	})
	if timed && words[0] == "min" { // before the time it is no unit, but a minimum
		others = append(others, "min")
	}
	if !timed && !elapsed {
		switch {
		case len(others) == 0 && slices.ContainsFunc(words, loneWords.has) && name != "T"+strings.TrimLeft(name, "T"): // T and T1 are often temperatures
			return Plain
		case name == "T", len(words) > 0 && words[0] == "t" && name[0] == 't':
			return Qualified
		case !slices.ContainsFunc(words, func(w string) bool { return strings.HasSuffix(w, "time") || strings.HasSuffix(w, "zeit") }):
			return NotTime
		}
	}
	switch {
	case slices.ContainsFunc(others, partialWords.has):
		return Partial
	case len(others) == 0:
		return Plain
	case elapsed || slices.ContainsFunc(others, totalWords.has):
		return Total
	}
	return Qualified
}

// TimeOf finds, among the names of several times, the one that is named after a signal: speed_time or
// t_speed for speed, t2 for x2, time_can for speed_can. It is -1 unless exactly one fits best.
func TimeOf(name string, times []string) int {
	own, found, most := tokens(name), -1, 0
	for i, time := range times {
		tag := slices.DeleteFunc(tokens(time), func(w string) bool { return timeWords.has(w) || loneWords.has(w) })
		fit := len(tag)
		if fit > len(own) || !slices.Equal(own[:fit], tag) && !slices.Equal(own[len(own)-fit:], tag) {
			continue
		}
		if fit > most {
			found, most = i, fit
		} else if fit == most {
			found = -1
		}
	}
	return found
}

// tokens is like [Words], and has the numbers in a name too.
func tokens(name string) (all []string) {
	for name != "" {
		rest := strings.TrimLeftFunc(name, func(r rune) bool { return !unicode.IsDigit(r) })
		all = append(all, Words(name[:len(name)-len(rest)])...)
		name = strings.TrimLeftFunc(rest, unicode.IsDigit)
		if number := rest[:len(rest)-len(name)]; number != "" {
			all = append(all, number)
		}
	}
	return all
}

// AreAlikeTimes reports whether two names are those of the same sort of time, as t1 and t2 are, or time_u
// and time_i. Others, such as time and timestamp, are more likely two ways to write one time.
func AreAlikeTimes(a, b string) bool {
	return Fold(a) == Fold(b) || TimeRank(a, "") == Qualified && TimeRank(b, "") == Qualified
}

// SaysDate reports whether a name has a word for a date.
func SaysDate(name string) bool { return slices.ContainsFunc(Words(name), dateWords.has) }

// IsFraction reports whether a name says that its column has the fractions of seconds.
func IsFraction(name string) bool {
	return TimeUnit(name) != "" && strings.HasSuffix(TimeUnit(name), "s") ||
		slices.ContainsFunc(Words(name), vocabulary(" frac fraction fractional subsec subsecs subsecond subseconds bruchteil nanosec nsec nsecs ").has) && len(Words(name)) <= 3
}

// TimeUnit is the symbol of the unit of time that a word names, or "".
func TimeUnit(word string) string {
	for _, unit := range [...]struct {
		symbol string
		words  vocabulary
	}{
		{"s", " s sec secs second seconds sek sekunde sekunden seconde secondes seg segundos secondi с сек 秒 "},
		{"ms", " ms msec msecs millis millisec millisecond milliseconds millisekunden millitm мс 毫秒 "},
		{"us", " us µs μs usec usecs µsec micros microsec microsecond microseconds мкс "},
		{"ns", " ns nsec nsecs nanos nanosec nanosecond nanoseconds "},
		{"ps", " ps picoseconds "},
		{"fs", " fs femtoseconds "},
		{"min", " min mins minute minutes minuten minutos мин 分 "},
		{"h", " h hr hrs hour hours std stunden heures horas ч "},
		{"d", " d days tage jours "},
	} {
		if unit.words.has(strings.ToLower(word)) {
			return unit.symbol
		}
	}
	return ""
}

// TimeUnitIn finds the unit of time in a name or a unit, such as "timestamp_ms"
// or "seconds since start". It is "" where there is none, or several.
func TimeUnitIn(text string) string {
	if text == "X_Value" { // LabVIEW's
		return "s"
	} else if strings.EqualFold(text, "day") { // among other words it is no unit, as in "time of day"
		return "d"
	} else if whole, fraction, _ := strings.Cut(text, "."); TimeUnit(whole) == "s" && TimeUnit(fraction) != "" { // sec.ms
		return "s"
	}
	if unit := TimeUnit(text); unit != "" || strings.ContainsAny(text, "/") && IsUnit(text) {
		return unit
	}
	found := ""
	for _, word := range Words(text) {
		unit := TimeUnit(word)
		for _, stem := range [...]string{"timestamp", "time"} {
			if rest, ok := strings.CutPrefix(word, stem); ok && len(rest) > 1 && unit == "" {
				unit = TimeUnit(rest)
			}
		}
		if unit != "" && found != "" && unit != found {
			return ""
		}
		if unit != "" {
			found = unit
		}
	}
	return found
}

// EndsInTimeUnit reports whether a name ends in the spelled-out unit of a time, as LogEntrySeconds and Day do.
func EndsInTimeUnit(name string) bool {
	words := Words(name)
	return len(words) > 0 && len(words[len(words)-1]) > 2 && words[len(words)-1] != "min" && TimeUnitIn(name) != "" && TimeUnitIn(words[len(words)-1]) != ""
}

// StampPart is the directive of strptime for the part of a stamp that a column is named after, or "".
func StampPart(name string) string {
	for _, part := range [...]struct {
		directive string
		words     vocabulary
	}{
		{"%Y", " year yr yyyy yy jahr année annee año "},
		{"%m", " month mon mo mm monat mois mes "},
		{"%d", " day dy dd tag jour día dia "},
		{"%j", " doy dayofyear jday julianday yearday "},
		{"%H", " hour hr hh stunde heure "},
		{"%M", " minute min mn mi minuto "},
		{"%S", " second sec ss sekunde seconde segundo "},
	} {
		if part.words.has(Fold(name)) && !strings.ContainsAny(name, "0123456789") {
			return part.directive
		}
	}
	return ""
}
