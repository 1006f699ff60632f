// Package command runs the programs that the tools need.
package command

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// Output runs a command in a folder with more environment, and returns what it prints.
func Output(folder string, env []string, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env, cmd.Stderr = folder, append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return strings.TrimSpace(string(out)), nil
}
