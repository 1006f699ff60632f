package cli

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/tropic-lang/tropic/internal/base/memory"
)

// limitGarbage makes the collector work harder near the memory limit, so that the process stays near it too.
func (c *command) limitGarbage() {
	roomy := c.maxMemory + c.maxMemory/4
	spare := min(1<<30, max(0, memory.Available().Bytes()/2-roomy))
	debug.SetMemoryLimit(roomy + spare)
	startPacing()
}

var startPacing = sync.OnceFunc(func() {
	if os.Getenv("GOGC") == "" {
		go paceCollector()
	}
})

// paceCollector collects early while the heap is large and mostly numbers. Such a heap is quick to collect, and by
// default its garbage would double it. Without this, the peak memory for five sites among a million points is a third
// higher. A fixed percentage will not do: at 50, scripts that make many small values take 10 to 30% longer.
func paceCollector() {
	const large, usualPercent, earlyPercent = 32 << 20, 100, 25
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
	wasEarly := false
	for range time.Tick(100 * time.Millisecond) {
		metrics.Read(heap)
		live, withPointers := heap[0].Value.Uint64(), heap[1].Value.Uint64()
		isEarly := live > large && withPointers < live/8
		switch {
		case isEarly && !wasEarly:
			debug.SetGCPercent(earlyPercent)
		case wasEarly && !isEarly:
			debug.SetGCPercent(usualPercent)
		}
		wasEarly = isEarly
	}
}
