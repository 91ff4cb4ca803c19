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

func (d *deque) push(p piece) {
	if len(d.pieces) == cap(d.pieces) && d.first >= len(d.pieces)/2 {
		d.pieces, d.first = d.pieces[:copy(d.pieces, d.pieces[d.first:])], 0
	}
	d.pieces = append(d.pieces, p)
}

// dropUpTo removes the pieces that have ended by t.
func (d *deque) dropUpTo(t signal.Time) {
	for !d.empty() && d.front().to <= t {
		d.first++
	}
}

// pushBest adds a piece to a monotonic queue. Each of its pieces has the greatest grade from
// there on, or with the sign −1 the least. A piece that would come to the front too late is left out.
func (d *deque) pushBest(p piece, sign float64) {
	for !d.empty() && sign*d.back().grade <= sign*p.grade {
		d.pieces = d.pieces[:len(d.pieces)-1]
	}
	if d.empty() || d.back().to < p.to {
		d.push(p)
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

func (u *untilStream) next() (piece, bool) {
	for {
		if passed := later(u.taken, -u.width); u.width != forever && u.span.From < passed || u.taken == forever {
			return u.give(*u.best.front(), passed), true
		}
		if !u.ahead {
			_, u.ahead = u.zip.next()
		}
		if !u.ahead {
			return piece{}, false
		}
		p, q := u.heads[0], u.heads[1]
		if u.span.From < u.taken {
			if q.grade > u.worst.front().grade {
				return u.give(*u.worst.front(), forever), true
			}
			if max(p.grade, q.grade) < u.best.front().grade {
				return u.give(*u.best.front(), forever), true
			}
		}

		u.taken, u.ahead = u.reached, false
		p.to, q.to = min(u.taken, u.span.To), min(u.taken, u.span.To)
		// Unless q is the lower, no later piece can matter to this one or to any that is still pending.
		if q.grade == p.grade && p.grade < 0 {
			return u.give(p, forever), true // it is p's failing that tells why
		} else if q.grade >= p.grade {
			return u.give(q, forever), true
		}
		u.best.pushBest(q, 1)
		u.worst.pushBest(p, -1)
	}
}

// give settles the pending moments up to the end of a piece, or up to a limit.
func (u *untilStream) give(p piece, limit signal.Time) piece {
	p.to = min(p.to, limit)
	u.span.From = p.to
	u.best.dropUpTo(p.to)
	u.worst.dropUpTo(p.to)
	return p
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

func (s *sinceStream) next() (piece, bool) {
	if s.given == s.reached {
		if _, ok := s.zip.next(); !ok {
			return piece{}, false
		}
		s.limitEarlier(s.heads[0])
	}
	now := s.heads[1]
	now.to = s.reached
	s.earlier.dropUpTo(s.given)
	result := now
	if !s.earlier.empty() && s.earlier.front().grade > now.grade {
		result = *s.earlier.front()
		result.to, result.lead = min(result.to, s.reached), result.lead-min(s.width, signal.MaxTime)
	}
	s.given = result.to
	if s.given == s.reached {
		now.to = later(now.to, s.width)
		s.earlier.pushBest(now, 1)
	}
	return result, true
}

// limitEarlier lowers the grades of the earlier pieces to that of p, which has to hold since them.
func (s *sinceStream) limitEarlier(p piece) {
	d := &s.earlier
	if d.empty() || d.front().grade <= p.grade {
		return
	}
	for d.first+1 < len(d.pieces) && d.pieces[d.first+1].grade >= p.grade {
		d.first++
	}
	p.to = d.front().to
	*d.front() = p
}

// skipped leaves out what its stream has before a time.
type skipped struct {
	stream
	from signal.Time
}

func (s skipped) next() (piece, bool) {
	for {
		if p, ok := s.stream.next(); !ok || p.to > s.from {
			return p, ok
		}
	}
}
