//go:build !race

package cli

import (
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestResourceLimitsGiveAnErrorAndNoCrash(t *testing.T) {
	const variable = "TROPIC_TEST_ARGUMENTS"
	if args := os.Getenv(variable); args != "" {
		os.Exit(Main(strings.Split(args, "|"), nil, os.Stdout, os.Stderr))
	}
	for _, limit := range []string{"-v 3000000", "-d 600000"} {
		for args, want := range map[string]string{
			"-e|fill(0, 2e4, 2e4)":                  "the memory limit of",
			"--max-memory=8GB|-e|fill(0, 2e4, 2e4)": "the memory limit of",
			"-e|sum(fill(1, 2000, 2000))":           "4000000",
		} {
			child := exec.Command("sh", "-c", "ulimit "+limit+` && exec "$0" -test.run=`+t.Name(), os.Args[0])
			child.Env = append(os.Environ(), variable+"="+args, "GOMAXPROCS=2")
			if out, err := child.CombinedOutput(); !strings.Contains(string(out), want) {
				t.Errorf("ulimit %s, %s: %v\n%.300s", limit, args, err, out)
			}
		}
	}
}
