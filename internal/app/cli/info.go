package cli

import (
	"embed"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/interp"
	"github.com/tropic-lang/tropic/internal/script/builtin"
)

//go:embed usage.txt completions
var texts embed.FS

func (c *command) help(args []string) error {
	usage, err := texts.ReadFile("usage.txt")
	text := string(usage) + "\n" + Library().Overview()
	switch {
	case len(args) > 1:
		return misuse(fault.New("help takes one name, not %d", len(args)))
	case len(args) == 1 && slices.Contains(subcommands, args[0]) && args[0] != "help":
		text = string(usage)
	case len(args) == 1:
		if text, err = Library().Help(args[0]); err != nil {
			return misuse(interp.Explain(err))
		}
	}
	if err == nil {
		_, err = fmt.Fprint(c.stdout, text)
	}
	return err
}

// release is set by the linker in release archives.
var release string

// version is the release, or else what the Go toolchain recorded of the checkout.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "development build"
}

func (c *command) version(args []string) error {
	if len(args) > 0 {
		return misuse(fault.New("version takes no arguments"))
	}
	_, err := fmt.Fprintf(c.stdout, "tropic %s (%s, %s/%s)\n",
		version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}

func (c *command) completion(args []string) error {
	script, err := texts.ReadFile("completions/tropic." + strings.Join(args, " "))
	if err != nil {
		return misuse(fault.New("completion needs the name of a shell").
			Try("write tropic completion bash, zsh or fish"))
	}
	names := strings.Join(append(Library().Names(), builtin.Topics()...), " ")
	words := strings.NewReplacer("HELP_NAMES", names, "SUBCOMMANDS", strings.Join(subcommands, " "))
	_, err = words.WriteString(c.stdout, string(script))
	return err
}
