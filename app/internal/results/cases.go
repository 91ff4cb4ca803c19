package results

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"zonescope/app/internal/checker"
	"zonescope/engine/signal"
	"zonescope/internal/campaign"
	"zonescope/internal/requirement"
)

// MaxCases bounds the cases that are listed, and so the memory and the size of a sheet.
const MaxCases = 100_000

// A CaseList gathers the cases of all checks and logs. If there are too many, it keeps those
// that did not pass before those that did, and of each kind the first few of every check on
// every log. So what it keeps does not depend on the order in which they come.
type CaseList struct {
	mutex sync.Mutex
	limit int
	cases []listedCase
	seen  int
	// counts has the number of cases so far, by a rank whose nth is 0.
	counts map[rank]int
	// last is the last case that had room when the list was cut, or nil.
	last *rank
}

// A listedCase is a case of a requirement, or an event of a pattern.
type listedCase struct {
	rank
	status campaign.Status
	// From, to and took are seconds. Took and margin are NaN where there is none.
	from, to, took, margin float64
	unit, why              string
}

// A rank is less for a case that is rather kept.
type rank struct {
	passed     int // 1 if it did
	nth        int // among the cases of its check and log that passed, or among those that did not
	check, log int
}

func (a rank) compare(b rank) int {
	return cmp.Or(a.passed-b.passed, a.nth-b.nth, a.check-b.check, a.log-b.log)
}

// ListCases makes a run with some options give its cases to a new list too.
func ListCases(ctx context.Context, o *checker.Options) *CaseList {
	l, next := &CaseList{limit: MaxCases, counts: map[rank]int{}}, o.Decided
	o.Decided = func(r *checker.Running, cases []checker.Case) error {
		err := l.take(ctx, r, cases)
		if err == nil && next != nil {
			err = next(r, cases)
		}
		return err
	}
	return l
}

func (l *CaseList) take(ctx context.Context, r *checker.Running, cases []checker.Case) (err error) {
	for _, c := range cases {
		place, hasRoom := l.place(r, c)
		if !hasRoom {
			continue
		}
		seconds, span := r.Log.Tick.Seconds, c.Span
		if r.Monitor != nil {
			span = signal.Span{From: requirement.Round(c.From), To: requirement.Round(c.To)}
		}
		listed := listedCase{rank: place, status: c.Status(), from: seconds(span.From), to: seconds(span.To), took: math.NaN(), margin: c.Margin, unit: c.Unit()}
		if c.Took >= 0 {
			listed.took = seconds(requirement.Round(c.Took))
		}
		if listed.status != campaign.Pass {
			listed.why, err = r.Why(ctx, c)
		}
		if err != nil {
			return err
		}
		l.add(listed)
	}
	return nil
}

// place counts a case. It is apart from add, so that only a case that may be kept is explained.
func (l *CaseList) place(r *checker.Running, c checker.Case) (place rank, hasRoom bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	kind := rank{check: r.Index, log: r.LogIndex}
	if c.Status() == campaign.Pass {
		kind.passed = 1
	}
	place = kind
	place.nth = l.counts[kind]
	l.counts[kind]++
	l.seen++
	return place, l.last == nil || place.compare(*l.last) < 0
}

func (l *CaseList) add(c listedCase) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.cases = append(l.cases, c)
	if len(l.cases) > l.limit+l.limit/4 {
		l.cut()
	}
}

func (l *CaseList) cut() {
	if len(l.cases) > l.limit {
		slices.SortFunc(l.cases, func(a, b listedCase) int { return a.compare(b.rank) })
		l.cases = l.cases[:l.limit]
		l.last = new(l.cases[l.limit-1].rank)
	}
}

// LeftOut counts the cases of a finished run that had no room.
func (l *CaseList) LeftOut() int { return max(l.seen-l.limit, 0) }

// inOrder gives the cases of a finished run by check, log and time.
func (l *CaseList) inOrder() []listedCase {
	l.cut()
	slices.SortFunc(l.cases, func(a, b listedCase) int {
		return cmp.Or(a.check-b.check, a.log-b.log, cmp.Compare(a.from, b.from), a.compare(b.rank))
	})
	return l.cases
}
