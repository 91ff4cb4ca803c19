package windowtest

import (
	"io"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/jezek/xgb"
	"github.com/jezek/xgb/xproto"
)

// Drop drops files on the window as a file manager does. It plays the source's
// part in XDND, the protocol for that: it announces a list of URIs, drops it, and
// hands the list over when the window asks.
func (a *App) Drop(paths ...string) {
	a.t.Helper()
	xgb.Logger.SetOutput(io.Discard) // it remarks that the test display asks for no password
	x, err := xgb.NewConnDisplay(a.display)
	a.must(err)
	defer x.Close()
	defer time.AfterFunc(patience, x.Close).Stop()
	atom := func(name string) xproto.Atom {
		reply, err := xproto.InternAtom(x, false, uint16(len(name)), name).Reply()
		a.must(err)
		return reply.Atom
	}
	id, err := strconv.ParseUint(a.window, 10, 32)
	a.must(err)
	source, err := xproto.NewWindowId(x)
	a.must(err)
	target, root, uris := xproto.Window(id), xproto.Setup(x).DefaultScreen(x).Root, atom("text/uri-list")
	xproto.CreateWindow(x, 0, source, root, 0, 0, 1, 1, 0, xproto.WindowClassInputOnly, 0, 0, nil)
	xproto.SetSelectionOwner(x, source, atom("XdndSelection"), xproto.TimeCurrentTime)

	const version, middle = 5, 600<<16 | 400
	send := func(kind string, data [4]uint32) {
		words := xproto.ClientMessageDataUnionData32New(append([]uint32{uint32(source)}, data[:]...))
		message := xproto.ClientMessageEvent{Format: 32, Window: target, Type: atom(kind), Data: words}
		a.must(xproto.SendEventChecked(x, false, target, 0, string(message.Bytes())).Check())
	}
	send("XdndEnter", [4]uint32{version << 24, uint32(uris)})
	send("XdndPosition", [4]uint32{0, middle, xproto.TimeCurrentTime, uint32(atom("XdndActionCopy"))})
	send("XdndDrop", [4]uint32{})

	var list strings.Builder
	for _, path := range paths {
		list.WriteString((&url.URL{Scheme: "file", Path: path}).String() + "\r\n")
	}
	for finished := atom("XdndFinished"); ; {
		switch event, _ := x.WaitForEvent(); e := event.(type) {
		case nil:
			a.t.Fatal("the window did not take the drop")
		case xproto.SelectionRequestEvent:
			xproto.ChangeProperty(x, xproto.PropModeReplace, e.Requestor, e.Property, uris, 8, uint32(list.Len()), []byte(list.String()))
			done := xproto.SelectionNotifyEvent{Time: e.Time, Requestor: e.Requestor, Selection: e.Selection, Target: e.Target, Property: e.Property}
			xproto.SendEvent(x, false, e.Requestor, 0, string(done.Bytes()))
		case xproto.ClientMessageEvent:
			if e.Type == finished {
				a.Screen()
				return
			}
		}
	}
}
