package requirement

import "zonescope/engine/signal"

// deque is pieces in the order of their ends.
type deque struct {
	pieces []piece
	first  int
}

func (d *deque) empty() bool   { return d.first == len(d.pieces) }
func (d *deque) front() *piece { return &d.pieces[d.first] }
func (d *deque) back() *piece  { return &d.pieces[len(d.pieces)-1] }

// push adds a piece, and gives it another end.
func (d *deque) push(p *piece, to signal.Time) {
	if len(d.pieces) == cap(d.pieces) && d.first >= len(d.pieces)/2 {
		d.pieces, d.first = d.pieces[:copy(d.pieces, d.pieces[d.first:])], 0
	}
	d.pieces = append(d.pieces, *p)
	d.back().to = to
}

// dropUpTo removes the pieces that have ended by t.
func (d *deque) dropUpTo(t signal.Time) {
	for !d.empty() && d.front().to <= t {
		d.first++
	}
}

// pushBest adds a piece to a monotonic queue. Each of its pieces has the greatest grade from
// there on, or with the sign −1 the least. A piece that would come to the front too late is left out.
func (d *deque) pushBest(p *piece, to signal.Time, sign float64) {
	for !d.empty() && sign*d.back().grade <= sign*p.grade {
		d.pieces = d.pieces[:len(d.pieces)-1]
	}
	if d.empty() || d.back().to < to {
		d.push(p, to)
	}
}

// untilStream is "p until q", where q must come within a width. With a p that always holds,
// that is the greatest grade of q in a sliding window, so all operators that look ahead are made of it.
//
// The grade at a moment t is max(q(t), min(p(t), the grade a tick later)). So each later piece
// confines it to a range: it is at least the best q seen since t, and at most the worst p. As
// long as those two are apart, t is pending, and two monotonic queues hold them for all pending
// moments. The grade is settled when they meet, or when the window has passed.
type untilStream struct {
	zip               // of p and q
	width signal.Time // may be forever
	span  signal.Span // the moments that are still to be given
	taken signal.Time // the pending moments are those from span.From up to here
	best  deque       // of q
	worst deque       // of p
	ahead bool        // the heads of the zip are not yet taken
}

func newUntil(span signal.Span, width signal.Time, p, q stream) *untilStream {
	return &untilStream{zip: newZip(span.From, p, q), width: width, span: span, taken: span.From}
}

func (u *untilStream) next(result *piece) bool {
	for {
		if passed := later(u.taken, -u.width); u.width != forever && u.span.From < passed || u.taken == forever {
			return u.give(result, u.best.front(), min(u.best.front().to, passed))
		}
		if !u.ahead {
			_, u.ahead = u.zip.next()
		}
		if !u.ahead {
			return false
		}
		p, q := &u.heads[0], &u.heads[1]
		if u.span.From < u.taken {
			if worst := u.worst.front(); q.grade > worst.grade {
				return u.give(result, worst, worst.to)
			}
			if best := u.best.front(); p.grade < best.grade && q.grade < best.grade {
				return u.give(result, best, best.to)
			}
		}

		u.taken, u.ahead = u.reached, false
		to := min(u.taken, u.span.To)
		// Unless q is the lower, no later piece can matter to this one or to any that is still pending.
		if q.grade == p.grade && p.grade < 0 {
			return u.give(result, p, to) // it is p's failing that tells why
		} else if q.grade >= p.grade {
			return u.give(result, q, to)
		}
		u.best.pushBest(q, to, 1)
		u.worst.pushBest(p, to, -1)
	}
}

// give settles the pending moments up to a time, with the grade of a piece.
func (u *untilStream) give(result, p *piece, to signal.Time) bool {
	*result = *p
	result.to, u.span.From = to, to
	u.best.dropUpTo(to)
	u.worst.dropUpTo(to)
	return true
}

// sinceStream is "p since q", the mirror image of [untilStream].
type sinceStream struct {
	zip               // of p and q
	width signal.Time // may be forever
	given signal.Time
	// earlier has the grade that each earlier piece of q gives, while it is in the window.
	earlier deque
}

func newSince(from, width signal.Time, p, q stream) *sinceStream {
	return &sinceStream{zip: newZip(from, p, q), width: width, given: from}
}

func (s *sinceStream) next(result *piece) bool {
	if s.given == s.reached {
		if _, ok := s.zip.next(); !ok {
			return false
		}
		s.limitEarlier(&s.heads[0])
	}
	now := &s.heads[1]
	s.earlier.dropUpTo(s.given)
	if !s.earlier.empty() && s.earlier.front().grade > now.grade {
		*result = *s.earlier.front()
	} else {
		*result = *now
	}
	result.lead -= min(s.width, signal.MaxTime)
	s.given = min(result.to, s.reached)
	result.to = s.given
	if s.given == s.reached {
		s.earlier.pushBest(now, later(s.reached, s.width), 1)
	}
	return true
}

// limitEarlier lowers the grades of the earlier pieces to that of p, which has to hold since them.
func (s *sinceStream) limitEarlier(p *piece) {
	d := &s.earlier
	if d.empty() || d.front().grade <= p.grade {
		return
	}
	for d.first+1 < len(d.pieces) && d.pieces[d.first+1].grade >= p.grade {
		d.first++
	}
	d.front().grade, d.front().witness = p.grade, p.witness
}

// skipped leaves out what its stream has before a time.
type skipped struct {
	stream
	from signal.Time
}

func (s skipped) next(p *piece) bool {
	before := *p
	for s.stream.next(p) {
		if p.to > s.from {
			return true
		}
	}
	*p = before
	return false
}
