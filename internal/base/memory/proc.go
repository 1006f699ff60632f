//go:build linux

package memory

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// proc reads what Linux says of the process, from the root of a file system.
type proc struct{ root fs.FS }

func (p proc) read(name string) string {
	text, _ := fs.ReadFile(p.root, strings.TrimPrefix(name, "/")) // what cannot be read sets no limit
	return string(text)
}

// size returns the bytes in a line such as "VmSize: 12 kB", or 0.
func (p proc) size(file, label string) int64 {
	for line := range strings.Lines(p.read(file)) {
		if words := strings.Fields(line); len(words) == 3 && words[0] == label+":" {
			kilobytes, _ := strconv.ParseInt(words[1], 10, 64)
			return kilobytes << 10
		}
	}
	return 0
}

// used returns one of the sizes in the process's status.
func (p proc) used(label string) int64 { return p.size("/proc/self/status", label) }

func (p proc) resident() int64 {
	limit := p.groupLimit()
	if machine := p.size("/proc/meminfo", "MemTotal"); machine > 0 {
		limit = min(limit, machine)
	}
	return limit - p.used("VmRSS")
}

// groupLimit returns the least memory limit of the process's control groups, in either version of them.
func (p proc) groupLimit() int64 {
	limit := int64(unlimited)
	for line := range strings.Lines(p.read("/proc/self/cgroup")) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		if controllers == "" {
			limit = min(limit, p.limitAbove(group, "cgroup2", "memory.max"))
		} else if slices.Contains(strings.Split(controllers, ","), "memory") {
			limit = min(limit, p.limitAbove(group, "cgroup", "memory.limit_in_bytes"))
		}
	}
	return limit
}

// mountEscapes decodes the characters that mountinfo writes in octal.
var mountEscapes = strings.NewReplacer(`\040`, " ", `\011`, "\t", `\012`, "\n", `\043`, "#", `\134`, `\`)

// limitAbove returns the least limit of a group and of the groups that hold it. Each has its own in the named file.
func (p proc) limitAbove(group, fileSystem, file string) int64 {
	limit := int64(unlimited)
	for line := range strings.Lines(p.read("/proc/self/mountinfo")) {
		mount, kind, _ := strings.Cut(line, " - ")
		words := strings.Split(mount, " ")
		if len(words) < 5 || !strings.HasPrefix(kind, fileSystem+" ") {
			continue
		}
		// A container mounts only its own part of the hierarchy.
		top, mountPoint := strings.TrimSuffix(mountEscapes.Replace(words[3]), "/"), mountEscapes.Replace(words[4])
		below, ok := strings.CutPrefix(group+"/", top+"/")
		if !ok {
			continue
		}
		limit = min(limit, p.inheritedLimit(path.Join(mountPoint, below)))
		for folder := path.Clean("/" + below); ; folder = path.Dir(folder) {
			limit = min(limit, parseLimit(p.read(path.Join(mountPoint, folder, file))))
			if folder == "/" {
				break
			}
		}
	}
	return limit
}

// inheritedLimit returns what version 1 says of the groups that hold a group, which may lie outside the mount.
func (p proc) inheritedLimit(folder string) int64 {
	for line := range strings.Lines(p.read(path.Join(folder, "memory.stat"))) {
		if text, ok := strings.CutPrefix(line, "hierarchical_memory_limit "); ok {
			return parseLimit(text)
		}
	}
	return unlimited
}

func parseLimit(text string) int64 {
	bytes, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return unlimited
	}
	return bytes
}
