// Package machine runs a timed automaton over the pieces of a signal, in any
// semiring. It is the matcher of M. Waga, "Online Quantitative Timed Pattern Matching
// with Semiring-Valued Weighted Automata" (FORMATS 2019), with the usual tools of a
// timed-automata checker added to keep its set of states small.
//
// # Where the paper's algorithms are
//
// Both algorithms carry a set of weighted symbolic states over the signal, one piece
// at a time. Here that set is the passed lists, one a location, and the paper's
// increment function is [Machine.step].
//
// Algorithm 2 gives the whole matching function. It is a [Machine] whose runs may
// start anywhere. The paper's matching automaton, with its extra initial location and
// its extra clock, is not built: [Machine.start] adds the runs that start in a piece,
// and every zone has a variable for the start. The lines that update M(t, t') are
// [Machine.report].
//
// Algorithm 1 gives the value of one whole signal. It is the same machine with a
// single start in [Config.Starts], of whose matches only those at the end are used.
// Package search runs it so.
//
// Two things differ from the paper. A state there keeps the values that it has seen in
// its location, and pays for them when it leaves. Here it pays for each piece at once,
// which gives the same product and lets more states be equal. And a zone here is not
// over clock values but over time stamps: the start, each clock's last reset, and now,
// the time at which the run could take its next edge. A guard c < 5 is now − reset < 5.
// Stamps do not change as time passes, so a state that only waits is not touched.
//
// # Invariants
//
// Between two steps, when the signal is known up to a time T:
//
//  1. Every run that has started before T and can still be accepted is stood for by a
//     state in its location: one with a weight at least as good, and with a point that
//     can take every sequence of edges at the same times as the run.
//  2. The converse holds too. Whatever edges a point of a state can take from T on, some
//     real run with the state's weight can take them at the same times.
//  3. Every match that ends by T has been reported, or lies in a state. A state's lower
//     bound on now marks the ends that it has yet to report.
//  4. Every zone is canonical: each of its bounds is as tight as the others imply.
//
// Unless [Config.EndsOnly] is set, the run and the point in 1 and 2 have the same start.
//
// Four things keep the lists short, and none changes an answer. Subsumption drops a
// state whose zone lies in that of one as good. Merging replaces two states of equal
// weight by their union, where that is a zone. Extrapolation by LU bounds widens a zone
// by points that can do no more than those in it (extrapolate.go). Gap filling merges
// two states where no guard is narrow enough to fall between them (gaps.go).
//
// # One step
//
// A step takes a piece [a, b) in four parts. [Machine.pay] charges the piece to the
// states that are carried into it. [Machine.start] adds the new runs. [Machine.fireAll]
// takes edges until the waiting list is empty. [Machine.settle] drops the states whose
// time is up, and applies the four reductions.
//
// Take the paper's pattern: low (x < 15), then with c < 5 and a reset high (x > 5), then
// with c < 10 accept. Score the worst margin. After x has been 10 on [0, 2.5), there are
// two states, both of weight 5 and with their start in [0, 2.5): one in low, and one in
// high with its reset before 2.5. Now x is 40 on [2.5, 3.5), so low costs −25 and high 35.
//
//	pay     The state in low drops to −25. The one in high stays at 5.
//	start   A state in low is added, of weight −25, with its start in [2.5, 3.5).
//	fire    The old state in low can leave exactly at 2.5, before it pays. That gives a
//	        state in high of weight 5, with its reset at 2.5. Leaving later gives one of
//	        weight −25, and so does the new state in low.
//	settle  The two states in low merge, and so do the two in high of weight −25. Only an
//	        upper bound lies ahead of c, so the reset at 2.5 subsumes the earlier ones.
//	        The old state in high reports its matches, which end up to 3.5, and goes.
//
// Reports are lazy. The old state in high reported nothing at 2.5, since its weight
// stayed the same, and so one zone covers the ends in both pieces. A state reports only
// when its weight changes, when it goes, or on a flush.
//
// # What fire may skip
//
// In the paper every state takes every edge in every piece. [Machine.fire] leaves out
// four kinds of move, each because a state that is already there is as good.
//
//   - A move at exactly a is made apart from those inside the piece only if it has
//     another weight, which it may, as it leaves before paying. Otherwise one move covers both.
//   - A state that was subsumed while it waited does not move, since the state that
//     subsumed it will. A carried one still moves at a, where it has not paid yet and the
//     other had not arrived.
//   - An edge is timeless if it resets nothing and has no lower bound. A carried state
//     could have taken such an edge just before a, with the same stamps, and the last step
//     made that move. Those runs are in the target now, and have paid for it in both
//     pieces. So the edge is taken again only if that gives a better weight than theirs.
//   - A state whose guards are all shut during the piece, or whose targets all cost the
//     semiring's zero, is not put on the waiting list at all.
//
// Nor are the states of a brief location kept, when only the matches are wanted. All their edges are timeless
// and lead to locations with no condition, so the runs that leave at once stand for those that stay.
//
// A total can improve each time round a loop within one piece, so that the waiting list
// would never empty. [Machine.accelerate] finds such a loop and makes the weight infinite.
//
// # The rest of the package
//
// A [Plan] is the automaton prepared for all this. A witness records how a state was
// reached, so that [Machine.Run] can give a concrete run. A [Track] is a Boolean signal
// kept in memory, over which [Plan.Starts] runs the automaton backward to find the
// co-reachable states. Unless two timers run through several stays at once, [Intervals]
// do those Boolean passes without zones. A [Staircase] is a quicker machine for totals from
// one start, and a [Transfer] takes many of those over a block at once. [Reverse] makes the
// automaton that gives the best match from each start.
package machine
