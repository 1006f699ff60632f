package files

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"runtime"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func check(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func expect(t *testing.T, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(name); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", name, got, err, want)
	}
}

// onEachDisk runs a test in an empty working folder, with a function that writes "new" to a file there.
func onEachDisk(t *testing.T, test func(t *testing.T, write func(name string) error)) {
	for name, fsys := range map[string]fs.FS{"anywhere": Anywhere("."), "under": Under(".")} {
		t.Run(name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			test(t, func(name string) error { return Write(t.Context(), fsys, name, []byte("new")) })
			if drafts, _ := fs.Glob(os.DirFS("."), ".tropic-*"); len(drafts) > 0 {
				t.Errorf("drafts are left: %v", drafts)
			}
		})
	}
}

const nobody = 65534

// unprivileged runs do without the superuser's right to write anything.
func unprivileged(do func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if os.Geteuid() == 0 {
		before, _ := unix.SetfsuidRetUid(nobody)
		defer func() { _ = unix.Setfsuid(before) }()
	}
	return do()
}

func TestWritingFollowsLinks(t *testing.T) {
	onEachDisk(t, func(t *testing.T, write func(string) error) {
		check(t, os.MkdirAll("a/b", 0o700), os.Symlink("a/b", "short"), os.Symlink("../made", "a/b/dangling"),
			os.Symlink("short/dangling", "first"), os.Symlink("loop", "loop"), os.Symlink("gone/file", "lost"))
		for range 2 {
			check(t, write("first"))
			expect(t, "a/made", "new")
		}
		for _, name := range []string{"loop", "lost", "a"} {
			if write(name) == nil {
				t.Errorf("wrote %s", name)
			}
		}
		for _, name := range []string{"first", "a/b/dangling", "loop", "lost"} {
			if _, err := os.Readlink(name); err != nil {
				t.Error(err)
			}
		}
	})
}

func TestNoLinkLeadsOutOfAFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.Mkdir("in", 0o700), os.Symlink("../out", "in/up"), os.Symlink(Real("out"), "in/absolute"))
	for _, name := range []string{"up", "absolute"} {
		err := Under("in").WriteFile(name, nil)
		if _, statErr := os.Stat("out"); err == nil || statErr == nil {
			t.Errorf("%s led out", name)
		}
	}
}

func TestReplacingIsAtomicAndKeepsAllButTheContents(t *testing.T) {
	onEachDisk(t, func(t *testing.T, write func(string) error) {
		check(t, os.WriteFile("f", []byte("old"), 0o600), os.Chmod("f", 0o646))
		if os.Geteuid() == 0 {
			check(t, os.Chown("f", nobody, nobody))
		}
		marked := unix.Setxattr("f", "user.origin", []byte("survey"), 0) == nil
		reader, err := os.Open("f")
		check(t, err)
		defer reader.Close()
		var before, after unix.Stat_t
		check(t, unix.Stat("f", &before), write("f"), unix.Stat("f", &after))
		expect(t, "f", "new")
		if after.Mode != before.Mode || after.Uid != before.Uid || after.Gid != before.Gid {
			t.Errorf("%+v became %+v", before, after)
		}
		text := make([]byte, 16)
		if n, _ := reader.Read(text); string(text[:n]) != "old" {
			t.Errorf("an earlier reader saw %q", text[:n])
		}
		if n, err := unix.Getxattr("f", "user.origin", text); marked && (err != nil || string(text[:n]) != "survey") {
			t.Errorf("the attribute is lost: %v", err)
		}
	})
}

func TestPermissionsAreTheFilesOwn(t *testing.T) {
	onEachDisk(t, func(t *testing.T, write func(string) error) {
		check(t, os.Chmod(".", 0o777), os.Mkdir("shut", 0o755))
		for name, mode := range map[string]fs.FileMode{"locked": 0o444, "shared": 0o666, "shut/open": 0o666} {
			check(t, os.WriteFile(name, []byte("the old text"), 0o600), os.Chmod(name, mode))
		}
		check(t, os.Chmod("shut", 0o555))
		defer func() { check(t, os.Chmod("shut", 0o755)) }()
		if err := unprivileged(func() error { return write("locked") }); !errors.Is(err, fs.ErrPermission) {
			t.Errorf("a read-only file gave %v", err)
		}
		expect(t, "locked", "the old text")
		for _, name := range []string{"shared", "shut/open"} {
			var stat unix.Stat_t
			check(t, unprivileged(func() error { return write(name) }), unix.Stat(name, &stat))
			expect(t, name, "new")
			if int(stat.Uid) != os.Geteuid() {
				t.Errorf("%s now belongs to %d", name, stat.Uid)
			}
		}
	})
}

func TestHardLinksStayOneFile(t *testing.T) {
	onEachDisk(t, func(t *testing.T, write func(string) error) {
		check(t, os.WriteFile("f", []byte("the old text"), 0o600), os.Link("f", "twin"), write("f"))
		expect(t, "twin", "new")
	})
}

func TestAPipeGetsTheData(t *testing.T) {
	onEachDisk(t, func(t *testing.T, write func(string) error) {
		check(t, syscall.Mkfifo("pipe", 0o600))
		written := make(chan error)
		go func() { written <- write("pipe") }()
		expect(t, "pipe", "new")
		check(t, <-written)
		if info, err := os.Lstat("pipe"); err != nil || info.Mode().Type() != fs.ModeNamedPipe {
			t.Errorf("the pipe is gone: %v", err)
		}
	})
}

func TestTheContextEndsAWaitForAPipe(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, syscall.Mkfifo("unopened", 0o600), syscall.Mkfifo("unread", 0o600))
	idle, err := os.OpenFile("unread", os.O_RDWR, 0)
	check(t, err)
	defer idle.Close()
	for _, name := range []string{"unopened", "unread"} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		err := Write(ctx, Under("."), name, bytes.Repeat([]byte("x"), 4<<20))
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s gave %v", name, err)
		}
		cancel()
	}
}
