package external

import (
	"os"
	"syscall"
)

// attributes give the program a process group, since it may be a script that starts the real one.
// They also end it if this process is killed.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

func kill(p *os.Process) error { return syscall.Kill(-p.Pid, syscall.SIGKILL) }
