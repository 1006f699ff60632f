package repl

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/files"
)

const (
	historyVariable = "TROPIC_HISTORY"
	historyLength   = 1000
	// longestEntry, in bytes, keeps pasted data out of the history.
	longestEntry = 64 << 10
)

// history is the inputs of this session and earlier ones, oldest first.
// In its file an input starts at the margin, and a tab marks each further line.
type history struct {
	// path is empty when nothing is written.
	path    string
	entries []string
}

// historyPath returns where history is kept, or "" for nowhere.
func historyPath() string {
	if path, set := os.LookupEnv(historyVariable); set {
		return path
	}
	state := os.Getenv("XDG_STATE_HOME")
	if runtime.GOOS == "windows" {
		state = os.Getenv("LocalAppData")
	}
	if !filepath.IsAbs(state) {
		home, err := os.UserHomeDir()
		if err != nil {
			return ""
		}
		state = filepath.Join(home, ".local", "state")
	}
	return filepath.Join(state, "tropic", "history")
}

// openHistory reads a history file. After an error the history still works, but only in memory.
func openHistory(path string) (*history, error) {
	h := &history{path: path}
	if path == "" {
		return h, nil
	}
	err := h.load()
	if err != nil {
		h.path = ""
	}
	return h, err
}

func (h *history) load() error {
	file, err := h.open()
	if err != nil {
		return err
	}
	defer file.Close()
	if info, err := file.Stat(); err != nil || !info.Mode().IsRegular() {
		return err // a device such as /dev/null is not ours to read or restrict
	}
	text, err := io.ReadAll(file)
	if err := cmp.Or(err, file.Chmod(0o600), file.Close()); err != nil {
		return err
	}
	all := parseHistory(string(text))
	h.entries = all[max(0, len(all)-historyLength):]
	if len(all) <= 2*historyLength {
		return nil
	}
	return files.Anywhere(".").WriteFile(h.path, formatHistory(h.entries...))
}

func (h *history) open() (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(h.path), 0o700); err != nil {
		return nil, err
	}
	return os.OpenFile(h.path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o600)
}

// add records an input. It is appended at once in one write, so that sessions side by side lose nothing.
// Only the first failure is reported.
func (h *history) add(input string) error {
	input = strings.TrimSpace(input)
	if n := len(h.entries); input == "" || len(input) > longestEntry || n > 0 && h.entries[n-1] == input {
		return nil
	}
	h.entries = append(h.entries[max(0, len(h.entries)+1-historyLength):], input)
	if h.path == "" {
		return nil
	}
	file, err := h.open()
	if err == nil {
		_, err = file.Write(formatHistory(input))
		err = cmp.Or(err, file.Close())
	}
	if err != nil {
		h.path = ""
	}
	return err
}

func formatHistory(entries ...string) (text []byte) {
	for _, entry := range entries {
		text = append(text, strings.ReplaceAll(entry, "\n", "\n\t")+"\n"...)
	}
	return text
}

func parseHistory(text string) (entries []string) {
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, "\r\n")
		if further, ok := strings.CutPrefix(line, "\t"); ok && len(entries) > 0 {
			entries[len(entries)-1] += "\n" + further
		} else if line != "" {
			entries = append(entries, line)
		}
	}
	return entries
}
