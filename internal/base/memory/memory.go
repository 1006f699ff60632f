// Package memory finds how much memory the system will let the process have.
package memory

import (
	"math"
	"sync"
)

// unlimited stands for a bound that is absent or unknown.
const unlimited = math.MaxInt64

// Room is what the process could still take when it first asked, in bytes.
type Room struct {
	// Mappable is left by the process's resource limits. Go cannot survive passing it.
	Mappable int64
	// Resident is left by the container and the machine. Beyond it the process swaps or is killed.
	Resident int64
}

// Available returns the process's room.
var Available = sync.OnceValue(func() Room { return Room{mappable(), resident()} })

// Bytes returns the tighter of the two bounds.
func (r Room) Bytes() int64 { return min(r.Mappable, r.Resident) }

// leastLimit lets small scripts run however little room there seems to be.
const leastLimit = 4 << 20

// Default lowers a default limit on live values until it fits. Garbage needs as much again as the values.
func (r Room) Default(limit int64) int64 { return r.Allow(min(limit, max(r.Resident/2, leastLimit))) }

// Allow lowers a limit on live values until reaching it cannot crash the runtime. Besides garbage there are then the
// gaps between large arrays, since Go never gives addresses back.
func (r Room) Allow(limit int64) int64 { return min(limit, max(r.Mappable/3, leastLimit)) }
