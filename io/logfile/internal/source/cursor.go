package source

import "encoding/binary"

// Cursor reads the fields of a structure in turn, numbers with their low byte first.
// Once a field goes beyond the end it gives zeros, so that one check after the last is enough.
type Cursor struct {
	Rest  []byte
	Short bool
}

// Bytes takes n bytes, or gives nil if there are fewer.
func (c *Cursor) Bytes(n uint64) []byte {
	if c.Short || n > uint64(len(c.Rest)) {
		c.Rest, c.Short = nil, true
		return nil
	}
	taken := c.Rest[:n]
	c.Rest = c.Rest[n:]
	return taken
}

// Uint takes a number of up to 8 bytes.
func (c *Cursor) Uint(size int) (value uint64) {
	if len(c.Rest) >= 8 && size <= 8 { // one load, and the bytes too many are masked out
		value, c.Rest = binary.LittleEndian.Uint64(c.Rest), c.Rest[size:]
		return value & (1<<(8*size) - 1)
	}
	for i, b := range c.Bytes(uint64(size)) {
		value |= uint64(b) << (8 * i)
	}
	return value
}
