package main

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestTheServerGivesOnlyTheSite(t *testing.T) {
	s := site{"index.html": []byte("home"), "page.js": []byte("code")}
	for path, want := range map[string]struct {
		status     int
		kind, body string
	}{
		"/":        {http.StatusOK, "text/html", "home"},
		"/page.js": {http.StatusOK, "javascript", "code"},
		"/main.go": {http.StatusNotFound, "text/plain", "not found"},
	} {
		got := httptest.NewRecorder()
		s.ServeHTTP(got, httptest.NewRequest(http.MethodGet, path, nil))
		if got.Code != want.status || !strings.Contains(got.Header().Get("Content-Type"), want.kind) ||
			!strings.Contains(got.Body.String(), want.body) {
			t.Errorf("%s: got %d, %v, %q", path, got.Code, got.Header(), got.Body)
		}
	}
}

func TestOnlyTheFilesThatExamplesReadArePublished(t *testing.T) {
	c, err := newCatalogue(fstest.MapFS{
		"a.trop":       {Data: []byte(`t = read("t.csv"); z = read_region("z.geojson"); write("site.csv", t)`)},
		"t.csv":        {},
		"z.geojson":    {},
		"site.csv":     {},
		"private.xlsx": {},
		"output/a.txt": {},
	})
	if err != nil {
		t.Fatal(err)
	}
	names := slices.Sorted(maps.Keys(c.Files))
	if !slices.Equal(names, []string{"t.csv", "z.geojson"}) || len(c.Examples) != 2 {
		t.Errorf("got %v and %d examples", names, len(c.Examples))
	}
}
