package vcd

import (
	"bytes"
	"hash/maphash"
	"math/bits"

	"zonescope/io/logfile/internal/source"
)

// words reads a file word by word.
type words struct {
	in      *source.Reader
	options source.Options
	block   []byte // some whole lines
	start   int64  // of the block
	at      int    // the end of the latest word in it
	held    []byte // an earlier word, which stays valid
	err     error
}

// word takes the next word, which is valid until the one after. It is empty at the end of the file, and after an error.
func (w *words) word() []byte {
	for {
		start, end := source.NextWord(w.block, w.at)
		w.at = end
		if start < end || !w.nextBlock() {
			return w.block[start:end]
		}
	}
}

func (w *words) nextBlock() bool {
	next := w.start + int64(len(w.block))
	if w.err != nil || next == w.in.Size() {
		return false
	}
	w.options.Tell(next, w.in.Size())
	w.held = bytes.Clone(w.held)
	block, err := w.in.Block(next)
	w.err = err
	if err == nil {
		w.block, w.start, w.at = block, next, 0
	}
	return err == nil
}

// place is where the latest word has its last byte.
func (w *words) place() int64 { return w.start + int64(w.at) - 1 }

// damaged reports a fault in the line of the latest word.
func (w *words) damaged(format string, args ...any) error {
	return w.in.DamagedAt(w.place(), format, args...)
}

// atOpenEnd reports whether the latest word is the last of a file that does not end its last line.
func (w *words) atOpenEnd() bool { return w.place() == w.in.Size()-1 && w.block[w.at-1] != '\n' }

// codes finds a variable by its code, which each change has to. Unlike a map, it has the bytes
// of the usual short code beside the variable, and so waits for memory once and not three times.
type codes struct {
	slots []slot // a power of two of them, of which at most half are taken
	taken int
}

type slot struct {
	key      uint64
	variable *variable
}

const shortCode = 7

var seed = maphash.MakeSeed()

// keyOf is the bytes of a short code, and else a hash that no short one has.
func keyOf(code []byte) (key uint64) {
	if len(code) > shortCode {
		return maphash.Bytes(seed, code) | 1<<63
	}
	for _, b := range code {
		key = key<<8 | uint64(b)
	}
	return key
}

// multiplier spreads the keys. It is random, so that no file can make them all collide.
var multiplier = maphash.String(seed, "") | 1

// find gives the slot that has a code, or else the free one that would.
func (c *codes) find(code []byte) *slot {
	key, mask := keyOf(code), len(c.slots)-1
	high, low := bits.Mul64(key*multiplier, oddMultiplier)
	for i := int(high ^ low); ; i++ {
		if s := &c.slots[i&mask]; s.variable == nil || s.key == key && (len(code) <= shortCode || s.variable.code == string(code)) {
			return s
		}
	}
}

func (c *codes) add(v *variable) {
	c.taken++
	if 2*c.taken > len(c.slots) {
		old := c.slots
		c.slots = make([]slot, 2*len(old))
		for _, s := range old {
			if s.variable != nil {
				*c.find([]byte(s.variable.code)) = s
			}
		}
	}
	*c.find([]byte(v.code)) = slot{keyOf([]byte(v.code)), v}
}
