package can

import "encoding/binary"

// A J1939 identifier holds, from its top: a priority of 3 bits, a parameter group
// number of 18, and the sender's address of 8. Where the group number's middle
// byte is under 240, its low byte is not part of it, and names the receiver.
const (
	priorityShift = 26
	priorityBits  = 7 << priorityShift

	nullAddress = 0xFE // stands for any sender in a database
	everyone    = 0xFF
)

func isAddressed(id uint32) bool { return byte(id>>16) < 240 }

func groupNumber(id uint32) uint32 {
	if isAddressed(id) {
		return id >> 8 & 0x3FF00
	}
	return id >> 8 & 0x3FFFF
}

func sender(id uint32) byte { return byte(id) }

func receiver(id uint32) byte {
	if isAddressed(id) {
		return byte(id >> 8)
	}
	return everyone
}

// The transport protocol sends a message of over 8 bytes as an announcement and
// then numbered packets of 7.
const (
	announcementGroup = 0xEC00
	packetGroup       = 0xEB00

	requestToSend = 16
	broadcast     = 32
	abort         = 255

	packetSize  = 7
	maxTransfer = 255 * packetSize
)

// transfer is a long message of which some packets have come.
type transfer struct {
	id   uint32
	size int
	data []byte
}

// isTransport reports whether an address is that of the transport protocol's frames.
func (a address) isTransport() bool {
	return a.extended() && (groupNumber(a.id()) == announcementGroup || groupNumber(a.id()) == packetGroup)
}

// reassemble returns the long message that a frame completes, or nil.
func (t *Traffic) reassemble(f *Frame) *Frame {
	if !addressOf(0, f.ID, true).isTransport() || len(f.Data) != 8 {
		return nil
	}
	connection := addressOf(f.Bus, f.ID&0xFFFF, true) // the receiver and the sender
	if groupNumber(f.ID) == announcementGroup {
		t.announce(connection, f)
		return nil
	}
	open := t.transfers[connection]
	if open == nil {
		return nil
	}
	// A packet may be sent again on request. After a lost one, nothing more fits.
	if at := (int(f.Data[0]) - 1) * packetSize; 0 <= at && at <= len(open.data) {
		open.data = append(open.data[:at], f.Data[1:]...)
	}
	if len(open.data) < open.size {
		return nil
	}
	delete(t.transfers, connection)
	return &Frame{Time: f.Time, Bus: f.Bus, ID: open.id, Extended: true, Data: open.data[:open.size]}
}

func (t *Traffic) announce(connection address, f *Frame) {
	switch f.Data[0] {
	case abort:
		delete(t.transfers, connection)
	case requestToSend, broadcast:
		size, group := int(binary.LittleEndian.Uint16(f.Data[1:])), binary.LittleEndian.Uint32(f.Data[4:])>>8&0x3FFFF
		id := f.ID&priorityBits | group<<8 | uint32(sender(f.ID))
		if isAddressed(id) {
			id = id&^0xFF00 | uint32(receiver(f.ID))<<8
		}
		delete(t.transfers, connection)
		if 8 < size && size <= maxTransfer {
			t.transfers[connection] = &transfer{id: id, size: size}
		}
	}
}
