package term

import (
	"math"
	"slices"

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

// weights is for how long each value has been there. It is a B-tree by value, so that each operation takes
// logarithmic time, and reads few places in memory. A node goes when it is empty, and is never merged.
type weights struct {
	root  weightNode
	total signal.Time
}

// maxEntries is how many a node has before it is split.
const maxEntries = 32

// weightNode has entries in the order of their values. That of an inner node stands for a node below, with
// all from its value up to that of the next entry. The first also stands for all lesser values.
type weightNode struct {
	entries []weighted
	below   []*weightNode // nil in a leaf
}

type weighted struct {
	value  float64
	weight signal.Time
}

// add changes the weight of a value. One that comes to weigh nothing leaves the tree.
func (w *weights) add(value float64, weight signal.Time) {
	if weight == 0 {
		return
	}
	w.total += weight
	w.root.add(value, weight)
	if len(w.root.entries) > maxEntries {
		w.root = weightNode{[]weighted{{weight: w.total}}, []*weightNode{new(w.root)}}
		w.root.split(0)
	}
	for len(w.root.below) == 1 {
		w.root = *w.root.below[0]
	}
}

func (n *weightNode) add(value float64, weight signal.Time) {
	entries, i := n.entries, len(n.entries)-1
	for i > 0 && entries[i].value > value {
		i--
	}
	if n.below == nil && (i < 0 || entries[i].value != value) {
		if i < 0 || entries[i].value < value {
			i++
		}
		n.entries = append(entries, weighted{})
		copy(n.entries[i+1:], n.entries[i:])
		n.entries[i] = weighted{value, weight}
		return
	}
	entries[i].weight += weight
	switch {
	case entries[i].weight == 0:
		n.entries = append(entries[:i], entries[i+1:]...)
		if n.below != nil {
			n.below = slices.Delete(n.below, i, i+1)
		}
	case n.below != nil:
		n.below[i].add(value, weight)
		if len(n.below[i].entries) > maxEntries {
			n.split(i)
		}
	}
}

// split moves the greater half of a node below into a new one.
func (n *weightNode) split(i int) {
	const half = maxEntries / 2
	lesser := n.below[i]
	greater := &weightNode{entries: append(make([]weighted, 0, maxEntries+1), lesser.entries[half:]...)}
	lesser.entries = lesser.entries[:half]
	if lesser.below != nil {
		greater.below = slices.Clone(lesser.below[half:])
		lesser.below = slices.Delete(lesser.below, half, len(lesser.below))
	}
	moved := weighted{value: greater.entries[0].value}
	for _, entry := range greater.entries {
		moved.weight += entry.weight
	}
	n.entries[i].weight -= moved.weight
	n.entries, n.below = slices.Insert(n.entries, i+1, moved), slices.Insert(n.below, i+1, greater)
}

// median is the least value that is not exceeded for half of the time, if there is any.
func (w *weights) median(otherwise float64) float64 {
	if w.total == 0 {
		return otherwise
	}
	for n, wanted := &w.root, (w.total+1)/2; ; {
		i := 0
		for ; wanted > n.entries[i].weight; i++ {
			wanted -= n.entries[i].weight
		}
		if n.below == nil {
			return n.entries[i].value
		}
		n = n.below[i]
	}
}
