package term

// Queue is a ring whose length is a power of two. Its items have the numbers from
// head up to tail. The zero value is empty.
type Queue[T any] struct {
	ring       []T
	head, tail int
}

func (q *Queue[T]) at(n int) *T { return &q.ring[n&(len(q.ring)-1)] }

// Empty reports whether it has no item.
func (q *Queue[T]) Empty() bool { return q.head == q.tail }

// Front is the oldest item.
func (q *Queue[T]) Front() *T { return q.at(q.head) }

// Back is the newest item.
func (q *Queue[T]) Back() *T { return q.at(q.tail - 1) }

// PopFront removes the oldest item.
func (q *Queue[T]) PopFront() { q.head++ }

// PopBack removes the newest item.
func (q *Queue[T]) PopBack() { q.tail-- }

// Push adds an item at the back.
func (q *Queue[T]) Push(item T) {
	if q.tail-q.head == len(q.ring) {
		q.grow()
	}
	*q.at(q.tail) = item
	q.tail++
}

func (q *Queue[T]) grow() {
	old := *q
	q.ring = make([]T, max(16, 2*len(old.ring)))
	for n := q.head; n < q.tail; n++ {
		*q.at(n) = *old.at(n)
	}
}
