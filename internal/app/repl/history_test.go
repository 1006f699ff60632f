package repl

import (
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

func mustOpenHistory(t *testing.T, path string) *history {
	t.Helper()
	h, err := openHistory(path)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

func TestHistoryKeepsWholeInputsFromSessionsSideBySide(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	sessions := []*history{mustOpenHistory(t, path), mustOpenHistory(t, path)}
	inputs := []string{"1", "if true\n\tx = \"\\n\"\n\nend", "θ ⊕ 2"}
	for i, input := range inputs {
		for _, added := range []string{input, input, " "} {
			if err := sessions[i%2].add(added); err != nil {
				t.Fatal(err)
			}
		}
	}
	if got := mustOpenHistory(t, path).entries; !slices.Equal(got, inputs) {
		t.Errorf("got %q, want %q", got, inputs)
	}
}

func TestHistoryIsTrimmed(t *testing.T) {
	var entries []string
	for i := range 3 * historyLength {
		entries = append(entries, strconv.Itoa(i))
	}
	folder := t.TempDir()
	path := filepath.Join(folder, "history")
	writeFiles(t, folder, map[string]string{"history": string(formatHistory(entries...))})
	want := entries[2*historyLength:]
	if !slices.Equal(mustOpenHistory(t, path).entries, want) || !slices.Equal(parseHistory(readFile(t, path)), want) {
		t.Errorf("the newest %d entries are not all that is left", historyLength)
	}
}

func TestHistoryWithoutAFileStaysInMemory(t *testing.T) {
	h, err := openHistory(t.TempDir())
	if err == nil {
		t.Error("a folder was accepted as the history file")
	}
	if err := h.add("1"); err != nil || len(h.entries) != 1 {
		t.Errorf("got %v and %q", err, h.entries)
	}
}
