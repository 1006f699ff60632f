package memory

import (
	"testing"
	"testing/fstest"
)

func TestDefaultFitsTheContainer(t *testing.T) {
	const (
		unified = "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"
		legacy  = "35 31 0:32 /docker/a /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
		mib     = 1 << 20
	)
	for name, c := range map[string]struct {
		groups, mounts string
		files          map[string]string
		want           int64
	}{
		"nothing known": {want: 4096 * mib},
		"a small machine": {
			files: map[string]string{
				"proc/meminfo": "MemTotal:  1048576 kB\n", "proc/self/status": "VmRSS:\t 24576 kB\n",
			},
			want: 500 * mib,
		},
		"no limit":    {"0::/\n", unified, map[string]string{"sys/fs/cgroup/memory.max": "max\n"}, 4096 * mib},
		"a container": {"0::/\n", unified, map[string]string{"sys/fs/cgroup/memory.max": "536870912\n"}, 256 * mib},
		"a parent's limit": {"0::/a/b\n", unified, map[string]string{
			"sys/fs/cgroup/a/b/memory.max": "max\n",
			"sys/fs/cgroup/a/memory.max":   "268435456\n", "sys/fs/cgroup/c/memory.max": "1\n",
		}, 128 * mib},
		"version 1": {"5:cpu:/\n4:memory:/docker/a\n0::/\n", legacy, map[string]string{
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "1073741824\n",
		}, 512 * mib},
		"another group's mount": {"4:memory:/docker/ab\n", legacy, map[string]string{
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "1073741824\n",
		}, 4096 * mib},
		"a limit outside the mount": {"4:memory:/docker/a\n", legacy, map[string]string{
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
			"sys/fs/cgroup/memory/memory.stat": "cache 0\nhierarchical_memory_limit 536870912\n" +
				"hierarchical_memsw_limit 1\n",
		}, 256 * mib},
		"escapes": {
			`0::/a\x2db c/d` + "\n", `30 22 0:26 /a\134x2db\040c /my\011groups\134040 rw - cgroup2 none rw` + "\n",
			map[string]string{"my\tgroups\\040/d/memory.max": "536870912\n"}, 256 * mib,
		},
		"no room": {"0::/\n", unified, map[string]string{"sys/fs/cgroup/memory.max": "0\n"}, leastLimit},
	} {
		root := fstest.MapFS{
			"proc/self/cgroup":    {Data: []byte(c.groups)},
			"proc/self/mountinfo": {Data: []byte(c.mounts)},
		}
		for file, text := range c.files {
			root[file] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := (Room{unlimited, proc{root}.resident()}).Default(4096 * mib); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}
