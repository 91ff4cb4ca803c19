package cli

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets garbage grow as large as the live heap, which doubles the memory of a
// large log, and starts to collect at 4 MB, which slows a small job down. Our
// large heaps hold hardly any pointers, so collecting them often is cheap.
// Hundreds of checks do hold many, and a collection costs as much as there are.
const (
	garbageFloor      = 10 << 20 // bytes that may pile up however little is live
	garbagePercent    = 12       // of the live heap, where that is more
	garbagePerScanned = 2        // bytes for each one that may hold a pointer, where that is more still
	goSmallestTarget  = 4 << 20
)

// paceCollector sets the collector's target from the live heap, now and after each collection.
func paceCollector() {
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	var pace func(live, scanned uint64)
	pace = func(live, scanned uint64) {
		garbage := max(garbageFloor, garbagePerScanned*scanned)
		debug.SetGCPercent(max(garbagePercent, int(100*garbage/max(live, goSmallestTarget))))
		runtime.AddCleanup(new(*byte), func(struct{}) {
			metrics.Read(heap)
			pace(heap[0].Value.Uint64(), heap[1].Value.Uint64())
		}, struct{}{})
	}
	pace(0, 0)
}
