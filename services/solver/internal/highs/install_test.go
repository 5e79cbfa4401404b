package highs

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lightplan/lightplan/services/solver/internal/milp"
)

// installed is the real wasm file and its compiled program.
func installed(t *testing.T) ([]byte, *program) {
	t.Helper()
	engine := New(Options{})
	code, err := engine.program(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	wasm, err := engine.store.read()
	if err != nil {
		t.Fatal(err)
	}
	return wasm, code
}

// fresh is an engine with an empty cache. It is spared the compilation.
func fresh(t *testing.T, code *program) *Engine {
	engine := New(Options{CacheDir: t.TempDir()})
	compiled := &load{done: make(chan struct{}), program: code}
	close(compiled.done)
	loads.Store(engine.store, compiled)
	return engine
}

func writeTemp(t *testing.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

func pack(t *testing.T, wasm []byte) []byte {
	var out bytes.Buffer
	zipped, _ := gzip.NewWriterLevel(&out, gzip.NoCompression)
	archive := tar.NewWriter(zipped)
	for name, content := range map[string][]byte{"package/build/highs.wasm": wasm, "package/LICENSE": []byte("terms")} {
		err := archive.WriteHeader(&tar.Header{Name: name, Size: int64(len(content))})
		if _, failed := archive.Write(content); err != nil || failed != nil {
			t.Fatal(err, failed)
		}
	}
	if err := errors.Join(archive.Close(), zipped.Close()); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// useNpm puts a script in npm's place.
func useNpm(t *testing.T, script string) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in for npm is a shell script")
	}
	t.Setenv("PATH", filepath.Dir(writeTemp(t, "npm", []byte("#!/bin/sh\n"+script+"\n")))+":"+os.Getenv("PATH"))
}

func npmThatGives(t *testing.T, wasm []byte) {
	useNpm(t, "cp '"+writeTemp(t, "package.tgz", pack(t, wasm))+"' highs-"+Version+".tgz")
}

func TestSetUpsAtOnceAllSucceed(t *testing.T) {
	wasm, code := installed(t)
	npmThatGives(t, wasm)
	engine := fresh(t, code)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			if _, err := engine.Install(t.Context(), ""); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	useNpm(t, "exit 1")
	done, err := engine.Install(t.Context(), "")
	files, _ := os.ReadDir(string(engine.store))
	if licence, _ := engine.Licence(); err != nil || done.Fresh || licence != "terms" || len(files) != 2 {
		t.Errorf("a later set-up gave %+v, %v, with licence %q and files %v", done, err, licence, files)
	}
}

func TestDamagedFilesAreRefusedOrReplaced(t *testing.T) {
	wasm, code := installed(t)
	altered := slices.Clone(wasm)
	altered[len(altered)/2] ^= 1
	for name, content := range map[string][]byte{
		"empty": nil, "truncated": wasm[:1000], "altered": altered,
		"truncated package": pack(t, wasm)[:1000], "altered package": pack(t, altered),
	} {
		engine, path := fresh(t, code), writeTemp(t, "given", content)
		if _, err := engine.Install(t.Context(), path); err == nil || !strings.Contains(err.Error(), path+" is truncated") {
			t.Errorf("from a file that is %s: %v", name, err)
		}
		if err := engine.store.write(release{wasm: content}); err != nil {
			t.Fatal(err)
		}
		done, err := engine.Install(t.Context(), writeTemp(t, wasmFile, wasm))
		if _, unread := engine.store.read(); err != nil || unread != nil || !done.Fresh {
			t.Errorf("over a file that is %s: %+v, %v, %v", name, done, err, unread)
		}
	}
}

func TestFailedFetchNamesTheRemedyAndIsTriedAgain(t *testing.T) {
	engine := New(Options{CacheDir: t.TempDir(), Notify: func(string) {}})
	useNpm(t, "echo no network; exit 1")
	for _, want := range []string{"no network", "was not found"} {
		_, err := engine.Open(t.Context(), workshop())
		if !errors.Is(err, milp.ErrUnavailable) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "--from") || engine.Installed() {
			t.Errorf("error %v, want one with %q", err, want)
		}
		t.Setenv("PATH", t.TempDir())
	}
}

func TestCacheThatCannotBeWrittenStopsSetUpButNotFirstNeed(t *testing.T) {
	wasm, _ := installed(t)
	npmThatGives(t, wasm)
	var said []string
	engine := New(Options{CacheDir: writeTemp(t, "a file", nil), Notify: func(line string) { said = append(said, line) }})
	if _, err := engine.Install(t.Context(), ""); err == nil || !strings.Contains(err.Error(), cacheEnv) {
		t.Errorf("set-up: %v", err)
	}
	if got, err := engine.installOnFirstNeed(errNotInstalled); err != nil || !bytes.Equal(got, wasm) || len(said) != 2 {
		t.Errorf("first need: %v, saying %q", err, said)
	}
}

func TestCompilingSurvivesABadCache(t *testing.T) {
	wasm, dir := []byte(wasmHeader), t.TempDir() // an empty module compiles at once
	for _, damage := range []func(path string) error{
		func(string) error { return nil },
		func(path string) error { return os.Truncate(path, 9) },
	} {
		files, _ := filepath.Glob(filepath.Join(dir, "*", "*"))
		for _, path := range files {
			if err := damage(path); err != nil {
				t.Fatal(err)
			}
		}
		for _, cacheDir := range []string{dir, writeTemp(t, "a file", nil)} {
			if _, err := compile(wasm, cacheDir); err != nil {
				t.Error(err)
			}
		}
	}
	if files, _ := filepath.Glob(filepath.Join(dir, "*", "*")); len(files) == 0 {
		t.Error("the cache was not made again")
	}
}

func TestWaitingForTheCompilerGivesWayToTheContext(t *testing.T) {
	engine := New(Options{CacheDir: t.TempDir()})
	loads.Store(engine.store, &load{done: make(chan struct{})})
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	if _, err := engine.Open(ctx, workshop()); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}
