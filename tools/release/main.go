// Command release builds the release archives and their checksums in dist. Run it from the root of the checkout:
//
//	go run ./tools/release
//
// The version is what git describe says of the checkout.
package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/tools/internal/command"
	"github.com/tropic-lang/tropic/tools/internal/legal"
)

const folder = "dist"

func main() {
	log.SetFlags(0)
	if err := release(); err != nil {
		log.Fatal(err)
	}
}

func release() error {
	version, err := command.Output("", nil, "git", "describe", "--tags", "--always", "--dirty")
	if err != nil {
		return err
	}
	documents, err := documents()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, processor := range []string{"amd64", "arm64"} {
			name, archive, err := build(version, system, processor, documents)
			if err != nil {
				return err
			}
			if err := os.WriteFile(filepath.Join(folder, name), archive, 0o644); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
			log.Print(filepath.Join(folder, name))
		}
	}
	return os.WriteFile(filepath.Join(folder, "SHA256SUMS"), sums.Bytes(), 0o644)
}

// member is a file in an archive.
type member struct {
	name string
	mode fs.FileMode
	data []byte
}

// documents returns the tracked files that go with the program.
func documents() ([]member, error) {
	names, err := command.Output("", nil, "git", "ls-files", "README.md", "LICENSE", "docs", "examples", "editors")
	if err != nil {
		return nil, err
	}
	var members []member
	for _, name := range strings.Split(names, "\n") {
		data, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		members = append(members, member{name, 0o644, data})
	}
	return members, nil
}

// licences returns the legal texts of all that is linked into the program in this environment.
func licences(env []string) (members []member, err error) {
	texts, err := legal.Linked("github.com/tropic-lang/tropic/cmd/tropic", env)
	for _, text := range texts {
		members = append(members, member{"licenses/" + text.Name, 0o644, text.Data})
	}
	return members, err
}

func build(version, system, processor string, documents []member) (name string, archive []byte, err error) {
	program, extension, pack := "tropic", ".tar.gz", packTar
	if system == "windows" {
		program, extension, pack = "tropic.exe", ".zip", packZip
	}
	env := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + processor}
	licences, err := licences(env)
	if err != nil {
		return "", nil, err
	}
	path := filepath.Join(folder, program)
	defer os.Remove(path)
	if _, err := command.Output("", env, "go", "build", "-trimpath", "-o", path,
		"-ldflags", "-s -w -X github.com/tropic-lang/tropic/internal/app/cli.release="+version,
		"./cmd/tropic"); err != nil {
		return "", nil, err
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return "", nil, err
	}
	name = strings.Join([]string{"tropic", version, system, processor}, "_")
	archive, err = pack(name, slices.Concat([]member{{program, 0o755, binary}}, documents, licences))
	return name + extension, archive, err
}
