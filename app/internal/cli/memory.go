package cli

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// Go lets garbage grow as large as the live heap, which doubles the memory of a
// large log, and starts to collect at 4 MB, which slows a small job down. Our
// large heaps hold hardly any pointers, so collecting them often is cheap.
const (
	garbageFloor     = 10 << 20 // bytes that may pile up however little is live
	garbagePercent   = 12       // of the live heap, where that is more
	goSmallestTarget = 4 << 20
)

// checksHeld is how many checks a command works on. Those do hold many pointers, so each
// makes a collection cost more, and is allowed some more garbage.
var checksHeld atomic.Uint64

const garbagePerCheck, mostChecksCounted = 100 << 10, 500

// paceCollector sets the collector's target from the live heap, now and after each collection.
func paceCollector() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	var pace func(live uint64)
	pace = func(liveBytes uint64) {
		floor := garbageFloor + garbagePerCheck*min(checksHeld.Load(), mostChecksCounted)
		debug.SetGCPercent(max(garbagePercent, int(100*floor/max(liveBytes, goSmallestTarget))))
		runtime.AddCleanup(new(*byte), func(struct{}) {
			metrics.Read(live)
			pace(live[0].Value.Uint64())
		}, struct{}{})
	}
	pace(0)
}
