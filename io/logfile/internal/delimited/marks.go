package delimited

import (
	"cmp"
	"fmt"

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

// marks gives the file's decimal mark and each column's. Doubt is the question
// to ask if nothing more is learned.
func (d *detector) marks(whole []cell.Census) (common byte, marks []byte, doubt error) {
	var all cell.Census
	for i := range d.Columns {
		all.Add(d.census(whole, i))
	}
	stated := d.statedMark()
	common = cmp.Or(stated, shownMark(all))
	if common == 0 {
		common, doubt = d.customaryMark(whole, all)
	}
	for i := range d.Columns {
		marks = append(marks, cmp.Or(stated, shownMark(d.census(whole, i)), common))
	}
	return common, marks, doubt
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

// customaryMark picks a mark where every number with one could also have a thousands mark.
func (d *detector) customaryMark(whole []cell.Census, all cell.Census) (byte, error) {
	semicolons := d.splitter.Separator == ';'
	for i := range d.Columns {
		// A column that goes from 999 to 1,000 suggests a thousands mark.
		c := d.census(whole, i)
		switch crosses := c.Hundreds > 0; {
		case d.sample.Mark != 0:
			return d.sample.Mark, nil
		case c.CommaOrGroup > 0 && crosses && d.splitter.Separator == ',':
			return '.', nil
		case c.CommaOrGroup > 0 && (crosses || !semicolons || all.PointOrGroup > 0):
			return '.', d.askMark(i, "1,234")
		case c.PointOrGroup > 0 && crosses && semicolons:
			return ',', d.askMark(i, "1.234")
		}
	}
	if all.CommaOrGroup > 0 {
		return ',', nil
	}
	return '.', nil
}

func (d *detector) askMark(column int, example string) error {
	reason := fmt.Sprintf("%s has numbers such as %s, and nothing shows whether that is a decimal mark or a thousands mark", guess.Quote(d.Title(column)), example)
	return guess.Ask(reason, guess.Decimal, "point", "comma")
}
