package term

import (
	"math"

	"zonescope/engine/signal"
)

// median is the median over a sliding window, weighted by time. It is read when an
// [average] would be, so between two readings only its oldest and its newest value change
// their weights.
type median struct {
	window  signal.Time
	present float64
	counted signal.Time // the weights cover the window that ends here

	segments Queue[stretch] // in the window; the last one grows while it is the present value's
	weights  weights
	readings Queue[signal.Time]
	value    float64
}

// stretch is a time in which an operand keeps its value.
type stretch struct {
	signal.Span
	value float64
}

func (m *median) step(now signal.Time, a, _ float64, stamp bool) (float64, signal.Time) {
	changed := Differ(a, m.present)
	due := !m.readings.Empty() && *m.readings.Front() <= now
	if due {
		m.readings.PopFront()
	}
	if changed || stamp {
		m.readings.Push(now + m.window)
	}
	if changed || stamp || due {
		m.slide(now)
		m.present = a
		m.value = m.weights.median(a)
	}
	if m.readings.Empty() {
		return m.value, Never
	}
	return m.value, *m.readings.Front()
}

// at shifts the weights, and puts them back.
func (m *median) at(t signal.Time) float64 {
	if t == m.counted || m.segments.Empty() {
		return m.value
	}
	oldest, gained := m.segments.Front(), t-m.counted
	lost := max(t-m.window-oldest.From, 0)
	if math.IsNaN(m.present) {
		gained = 0
	}
	m.weights.add(m.present, gained)
	m.weights.add(oldest.value, -lost)
	value := m.weights.median(oldest.value)
	m.weights.add(oldest.value, lost)
	m.weights.add(m.present, -gained)
	return value
}

// slide moves the window's end on to now.
func (m *median) slide(now signal.Time) {
	if now > m.counted && !math.IsNaN(m.present) {
		m.weights.add(m.present, now-m.counted)
		if !m.segments.Empty() && m.segments.Back().To == m.counted && m.segments.Back().value == m.present {
			m.segments.Back().To = now
		} else {
			m.segments.Push(stretch{signal.Span{From: m.counted, To: now}, m.present})
		}
	}
	m.counted = now
	for start := now - m.window; !m.segments.Empty() && m.segments.Front().From < start; {
		oldest := m.segments.Front()
		m.weights.add(oldest.value, oldest.From-min(oldest.To, start))
		oldest.From = start
		if oldest.To <= start {
			m.segments.PopFront()
		}
	}
}

// weights is for how long each value has been there. It is a treap: a search tree by value
// that random priorities keep balanced, so that each operation takes logarithmic time.
type weights struct {
	nodes []weightNode // the first stands for no node
	root  int32
	free  []int32
	seed  uint32
}

type weightNode struct {
	value      float64
	own, total signal.Time // total includes the nodes below
	below      [2]int32    // with lesser values, and with greater
	priority   uint32
}

// add changes the weight of a value. One that comes to weigh nothing leaves the tree.
func (w *weights) add(value float64, weight signal.Time) {
	if len(w.nodes) == 0 {
		w.nodes, w.seed = make([]weightNode, 1), 1
	}
	if weight != 0 {
		w.root = w.addBelow(w.root, value, weight)
	}
}

// addBelow gives the new root of a subtree.
func (w *weights) addBelow(id int32, value float64, weight signal.Time) int32 {
	if id == 0 {
		return w.newNode(value, weight)
	}
	n := &w.nodes[id]
	n.total += weight
	if value == n.value {
		n.own += weight
		if n.own > 0 {
			return id
		}
		w.free = append(w.free, id)
		return w.join(n.below[0], n.below[1])
	}
	side := 0
	if value > n.value {
		side = 1
	}
	childID := w.addBelow(n.below[side], value, weight)
	n, child := &w.nodes[id], &w.nodes[childID] // the nodes may have moved
	if child.priority <= n.priority {
		n.below[side] = childID
		return id
	}
	inner := child.below[1-side]
	n.below[side], child.below[1-side] = inner, id
	n.total, child.total = n.total-child.total+w.nodes[inner].total, n.total
	return childID
}

func (w *weights) newNode(value float64, weight signal.Time) int32 {
	if len(w.free) == 0 {
		w.free, w.nodes = append(w.free, int32(len(w.nodes))), append(w.nodes, weightNode{})
	}
	w.seed ^= w.seed << 13 // Marsaglia's xorshift
	w.seed ^= w.seed >> 17
	w.seed ^= w.seed << 5
	id := w.free[len(w.free)-1]
	w.free, w.nodes[id] = w.free[:len(w.free)-1], weightNode{value: value, own: weight, total: weight, priority: w.seed}
	return id
}

// join makes one tree of two, the first of which has the lesser values.
func (w *weights) join(lesser, greater int32) int32 {
	if lesser == 0 || greater == 0 {
		return lesser + greater
	}
	a, b := &w.nodes[lesser], &w.nodes[greater]
	if a.priority > b.priority {
		a.total += b.total
		a.below[1] = w.join(a.below[1], greater)
		return lesser
	}
	b.total += a.total
	b.below[0] = w.join(lesser, b.below[0])
	return greater
}

// median is the least value that is not exceeded for half of the time, if there is any.
func (w *weights) median(otherwise float64) float64 {
	if w.root == 0 {
		return otherwise
	}
	for n, wanted := &w.nodes[w.root], (w.nodes[w.root].total+1)/2; ; {
		switch lesser := w.nodes[n.below[0]].total; {
		case wanted <= lesser:
			n = &w.nodes[n.below[0]]
		case wanted <= lesser+n.own:
			return n.value
		default:
			n, wanted = &w.nodes[n.below[1]], wanted-lesser-n.own
		}
	}
}
