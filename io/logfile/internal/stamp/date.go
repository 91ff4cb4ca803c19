package stamp

import (
	"strings"
	"time"

	"zonescope/io/logfile/internal/cell"
)

// Order is an order of day, month and year.
type Order string

// The orders in use.
const (
	DMY Order = "dmy"
	MDY Order = "mdy"
	YMD Order = "ymd"
)

// Date is a date as it is written. Its zero value is no date.
type Date struct {
	Fields [3]int32
	// Order is set only if the text is unambiguous.
	Order  Order
	Dotted bool // as 1.2.2024, which no country writes month first
	// Yearless says that only the first two fields are written. The third is 0, which stands for a leap year.
	Yearless bool
}

// IsLeapDay reports whether d is 29 February in some order.
func (d Date) IsLeapDay() bool {
	return d.Fields[0] == 29 && d.Fields[1] == 2 || d.Fields[0] == 2 && d.Fields[1] == 29
}

// Days counts the days from 1970 to d, reading it in the given order unless it
// has its own. It reports false if there is no such date.
func (d Date) Days(order Order) (int64, bool) {
	if d.Order != "" {
		order = d.Order
	}
	year, month, day := d.Fields[0], d.Fields[1], d.Fields[2]
	switch order {
	case DMY:
		year, day = day, year
	case MDY:
		year, month, day = day, year, month
	}
	if year < 70 {
		year += 2000
	} else if year < 100 {
		year += 1900
	}
	moment := time.Date(int(year), time.Month(month), int(day), 0, 0, 0, 0, time.UTC)
	return moment.Unix() / 86400, month >= 1 && month <= 12 && moment.Day() == int(day)
}

// Orders lists the orders that fit a column of dates, first the one that puts them closest together. If several fit and all give the same
// intervals between the rows, it lists only one. sure reports whether the dates themselves are certain.
func Orders(dates []Date) (orders []Order, sure bool) {
	if len(dates) == 0 {
		return []Order{DMY}, true
	}
	var best []reading
	for _, order := range [...]Order{DMY, MDY, YMD} {
		switch r := read(dates, order); {
		case len(best) == 0 || len(r.days) > len(best[0].days) || r.outranks(best[0]):
			best = []reading{r}
		case len(r.days) == len(best[0].days) && order != YMD && !dates[0].Dotted:
			best = append(best, r)
		}
	}
	if len(best) == 1 || len(best[0].days) == 0 {
		return []Order{best[0].order}, true
	}
	shift := best[0].days[0] - best[1].days[0]
	for i, day := range best[0].days {
		if day-best[1].days[i] != shift {
			if best[1].span < best[0].span {
				return []Order{MDY, DMY}, false
			}
			return []Order{DMY, MDY}, false
		}
	}
	return []Order{DMY}, shift == 0 || dates[0].Yearless // without a year the date is not shown
}

// AreConsecutive reports whether some different dates, read in an order, leave out no day between them.
func AreConsecutive(dates []Date, order Order) bool {
	return read(dates, order).span < int64(len(dates))
}

// reading is the valid dates of a column under one order.
type reading struct {
	order Order
	days  []int64
	span  int64
}

func read(dates []Date, order Order) reading {
	r := reading{order: order}
	for _, date := range dates {
		if day, ok := date.Days(order); ok {
			r.days = append(r.days, day)
			r.span = max(r.span, day-r.days[0], r.days[0]-day)
		}
	}
	return r
}

// outranks prefers year first for dates such as 24-01-15 and 24-01-16, which in any
// other order would lie years apart.
func (r reading) outranks(other reading) bool {
	return r.order == YMD && len(r.days) == len(other.days) && r.span < other.span && other.span >= 365
}

// month is the number of the month that word names in a common language, or 0.
func month(word string) int32 {
	if len(word) < 3 {
		return 0
	}
	word = " " + strings.ToLower(cell.UTF8(word))
	for i, names := range [...]string{
		" january januar janvier enero gennaio januari janeiro jänner 一月",
		" february februar février fevrier febrero febbraio februari fevereiro 二月",
		" march märz mrz mars marzo maart mrt março 三月",
		" april avril abril aprile 四月",
		" may mai mayo maggio mei maio maj 五月",
		" june juni juin junio giugno junho 六月",
		" july juli juillet julio luglio julho 七月",
		" august août aout agosto augustus 八月",
		" september septembre septiembre settembre setembro 九月",
		" october oktober octobre octubre ottobre outubro 十月",
		" november novembre noviembre novembro 十一月",
		" december dezember décembre diciembre dicembre dezembro 十二月",
	} {
		if strings.Contains(names, word) {
			return int32(i + 1)
		}
	}
	return 0
}

func isWeekday(word string) bool {
	return len(word) >= 2 && strings.Contains(" monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag samstag sonntag",
		" "+strings.ToLower(word))
}

// zoneHours has the offsets of the zones that logs name by their letters.
var zoneHours = map[string]int32{
	"Z": 0, "z": 0, "UTC": 0, "GMT": 0, "WET": 0, "CET": 1, "MEZ": 1, "BST": 1, "WEST": 1, "CEST": 2, "MESZ": 2, "EET": 2,
	"EEST": 3, "MSK": 3, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11,
	"EDT": -4, "EST": -5, "CDT": -5, "CST": -6, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8,
}
