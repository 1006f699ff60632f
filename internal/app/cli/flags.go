package cli

import (
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/memory"
)

const defaultMemory = 4 << 30

// flags is a parsed command line.
type flags struct {
	args []string
	// code is the text after -e, or nil.
	code                    *string
	json                    bool
	sets, data              []setting
	timeout                 time.Duration
	maxMemory               int64
	wantsHelp, wantsVersion bool
	// write and list are for fmt.
	write, list bool
	// fromEditor says that a flag of lsp was given.
	fromEditor bool
}

// setting is the name=text of --set or --data.
type setting struct{ name, text string }

func (f *flags) parse(args []string) error {
	set := pflag.NewFlagSet("tropic", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	set.BoolVar(&f.json, "json", false, "")
	set.BoolVarP(&f.wantsHelp, "help", "h", false, "")
	set.BoolVar(&f.wantsVersion, "version", false, "")
	set.BoolVarP(&f.write, "write", "w", false, "")
	set.BoolVarP(&f.list, "list", "l", false, "")
	stdio := set.Bool("stdio", false, "")
	// The server need not watch the editor's process, since its input ends when that does.
	set.String("clientProcessId", "", "")
	code := set.StringArrayP("eval", "e", nil, "")
	sets, data := set.StringArray("set", nil, ""), set.StringArray("data", nil, "")
	timeout, size := set.String("timeout", "0", ""), set.String("max-memory", "", "")
	if err := set.Parse(args); err != nil {
		return misuse(fault.New("%v", err).
			Try("the flags are -e, --json, --set, --data, --timeout and --max-memory; see tropic help"))
	}
	f.args, f.maxMemory = set.Args(), memory.Available().Default(defaultMemory)
	f.fromEditor = *stdio || set.Changed("clientProcessId")
	switch {
	case (f.write || f.list) && set.Arg(0) != "fmt":
		return misuse(fault.New("-w and -l are flags of fmt").Try("write tropic fmt -w FILE"))
	case *stdio && set.Arg(0) != "lsp":
		return misuse(fault.New("--stdio is a flag of lsp").Try("write tropic lsp --stdio"))
	case f.fromEditor && set.Arg(0) != "lsp":
		return misuse(fault.New("--clientProcessId is a flag of lsp").Try("write tropic lsp --clientProcessId ID"))
	}
	if set.Changed("eval") {
		f.code = new(strings.Join(*code, "\n"))
	}
	var err error
	if f.timeout, err = time.ParseDuration(*timeout); err != nil || f.timeout < 0 {
		return misuse(fault.New("--timeout needs a length of time, not %q", *timeout).
			Try("write a number with its unit: 500ms, 10s or 2m"))
	}
	if set.Changed("max-memory") {
		f.maxMemory = memory.Available().Allow(parseBytes(*size))
		if f.maxMemory <= 0 {
			return misuse(fault.New("--max-memory needs a size, not %q", *size).
				Try("write a number with its unit: 512MB or 8GB"))
		}
	}
	if f.sets, err = parseSettings("--set", "EXPR", *sets); err != nil {
		return err
	}
	f.data, err = parseSettings("--data", "FILE", *data)
	return err
}

func parseSettings(flag, what string, args []string) ([]setting, error) {
	var settings []setting
	for _, arg := range args {
		name, text, _ := strings.Cut(arg, "=")
		name = strings.TrimSpace(name)
		if name == "" || strings.TrimSpace(text) == "" {
			return nil, misuse(fault.New("%s needs name=%s, not %q", flag, what, arg).
				Try("write no spaces around =, or put the whole in quotes"))
		}
		settings = append(settings, setting{name, text})
	}
	return settings, nil
}

// parseBytes reads a size, in which K, KB and KiB all mean 1024. It returns 0 for anything else.
func parseBytes(text string) int64 {
	number, unit := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I"), 1.0
	for i, prefix := range []string{"K", "M", "G", "T"} {
		if rest, ok := strings.CutSuffix(number, prefix); ok {
			number, unit = rest, math.Pow(1024, float64(i+1))
			break
		}
	}
	size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if size *= unit; err == nil && size >= 1 && size < 1<<60 {
		return int64(size)
	}
	return 0
}
