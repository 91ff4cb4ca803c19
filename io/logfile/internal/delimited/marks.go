package delimited

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
)

// setMarks sets the decimal mark of each column, and then reads the notes with it.
// It reports whether that changes a number that has been counted in whole.
func (d *detector) setMarks(whole []cell.Census) (changed bool) {
	_, marks, _ := d.marks(whole)
	_, strict := d.given[guess.Decimal]
	for i, mark := range marks {
		numbers := &d.Columns[i].Numbers
		if whole == nil || mark != numbers.Mark && whole[i].PointOrGroup+whole[i].CommaOrGroup > 0 {
			numbers.Mark, numbers.Strict, changed = mark, strict, true
			d.applyNotes(i)
		}
	}
	return changed
}

// markNames are as the setting has them.
var markNames = map[byte]string{'.': "point", ',': "comma"}

// census is what is known of a column's numbers: from the whole file if that has been read.
func (d *detector) census(whole []cell.Census, column int) cell.Census {
	if column < len(whole) && whole[column] != (cell.Census{}) {
		return whole[column]
	}
	return d.profiles[column].census
}

// marks gives the file's decimal mark and each column's. Doubted is a column whose values
// would differ with the other mark, if that comes a close second, and else -1.
func (d *detector) marks(whole []cell.Census) (common byte, marks []byte, doubted int) {
	var all cell.Census
	doubted, crosses := -1, false
	for i := range slices.Backward(d.Columns) {
		c := d.census(whole, i)
		all.Add(c)
		if c.PointOrGroup+c.CommaOrGroup > 0 {
			doubted, crosses = i, crosses || c.Hundreds > 0
		}
	}
	stated := d.statedMark()
	common, odds := cmp.Or(stated, shownMark(all), d.sample.Mark), commaOdds(all, d.splitter.Separator, crosses)
	if common != 0 || math.Abs(odds) >= 1 {
		doubted = -1
	}
	if common == 0 && odds > 0 && all.PointOrGroup+all.CommaOrGroup > 0 {
		common = ','
	}
	common = cmp.Or(common, '.')
	for i := range d.Columns {
		marks = append(marks, cmp.Or(stated, shownMark(d.census(whole, i)), common))
	}
	return common, marks, doubted
}

// statedMark is the mark that the user gives, or else a note, or 0.
func (d *detector) statedMark() byte {
	_, noted := d.anyNoteFor(aboutDecimal, 0)
	return map[string]byte{"point": '.', ".": '.', "comma": ',', ",": ','}[cmp.Or(d.given[guess.Decimal], noted)]
}

// shownMark is the mark that the numbers themselves show, or 0. Doubtful ones
// have a small say, so that one slip of a finger does not turn a column of 21.345s.
func shownMark(c cell.Census) byte {
	const weight = 10
	switch {
	case c.PointAndGroup > c.CommaAndGroup+c.Comma:
		return '.'
	case c.CommaAndGroup > c.PointAndGroup+c.Point:
		return ','
	case c.Point+c.Comma == 0:
		return 0
	case weight*c.Point+c.PointOrGroup >= weight*c.Comma+c.CommaOrGroup:
		return '.'
	}
	return ','
}

// commaOdds scores the comma against the point where every mark could also be one of thousands. Between -1 and 1
// the two are close. Each separator has its custom. Marks that always have three digits after them are
// more likely decimal ones, unless a column crosses from the likes of 999 to 1,000.
func commaOdds(all cell.Census, separator byte, crosses bool) float64 {
	odds := cmp.Or(map[byte]float64{';': 0.5, ',': -2.5}[separator], -0.9)
	if crosses {
		return odds
	}
	return odds + 1.7*float64(min(all.CommaOrGroup, 1)-min(all.PointOrGroup, 1))
}

// reportMark tells the decimal mark, and shows a number with both if the other comes a close second.
func (s *Source) reportMark(account *guess.Account) {
	mark, _, doubted := s.marks(s.censuses)
	account.Decide(guess.Decimal, markNames[mark])
	if doubted < 0 {
		return
	}
	example, other := "1.234", cell.OtherMark(mark)
	if s.census(s.censuses, doubted).CommaOrGroup > 0 {
		example = "1,234"
	}
	taken, _ := (&cell.Numbers{Mark: mark}).Float(example)
	second, _ := (&cell.Numbers{Mark: other}).Float(example)
	account.Suggest(fmt.Sprintf("%s has numbers such as %s, which is %v with a decimal %s, but %v with a decimal %s; the first is taken",
		guess.Quote(s.Title(doubted)), example, taken, markNames[mark], second, markNames[other]), guess.Decimal, markNames[mark], markNames[other])
}
