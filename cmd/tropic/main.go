// Command tropic runs scripts in the tropic language, or its REPL. See tropic help.
package main

import (
	"os"

	"github.com/tropic-lang/tropic/internal/app/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
