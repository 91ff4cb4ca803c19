package report

import (
	"io"

	"zonescope/engine/survey"
	"zonescope/internal/campaign"
	"zonescope/internal/listing"
)

func (s Subject) listing() listing.Events {
	return listing.Events{Pattern: s.Pattern, Program: s.Program, Log: s.Log}
}

// WriteEvents writes events as CSV, with exact times, scores and measures.
func (s Subject) WriteEvents(w io.Writer, events []survey.Event) error {
	return s.listing().WriteCSV(w, events)
}

// A Table is rows of words under a header.
type Table struct {
	Header []string
	Rows   [][]string
}

// String lays the table out in aligned columns, with each row on one line.
func (t Table) String() string { return campaign.Table(t).String() }

// EventTable lists events for people to read.
func (s Subject) EventTable(events []survey.Event) Table {
	columns := s.listing().Readable()
	return Table{Header: columns.Header(), Rows: columns.Rows(events)}
}
