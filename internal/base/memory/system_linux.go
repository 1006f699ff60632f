package memory

import (
	"os"
	"syscall"
)

func resident() int64 { return proc{os.DirFS("/")}.resident() }

func mappable() int64 {
	room := int64(unlimited)
	for resource, label := range map[int]string{syscall.RLIMIT_AS: "VmSize", syscall.RLIMIT_DATA: "VmData"} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur < unlimited {
			room = min(room, int64(limit.Cur)-proc{os.DirFS("/")}.used(label))
		}
	}
	return room
}
