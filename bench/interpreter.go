package main

import (
	"fmt"
	"math"
	"strconv"

	"github.com/d5/tengo/v2"
	lua "github.com/yuin/gopher-lua"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// program is one computation in each language. The peers leave its value in result.
type program struct {
	work                         string
	want, target                 float64
	tropic, lua, tengo, starlark string
}

var programs = []program{
	{
		"a loop of 5 million sums", 12500002500000, 1.5,
		"function work()\n s = 0\n for i in 1:5000000\n  s = s + i\n end\n return s\nend",
		"local s = 0\nfor i = 1, 5000000 do s = s + i end\nresult = s",
		"work := func() { s := 0; for i := 1; i <= 5000000; i++ { s += i }; return s }\nresult := work()",
		"def work():\n s = 0\n for i in range(1, 5000001):\n  s += i\n return s\nresult = work()",
	},
	{
		"recursive fib(30)", 832040, 3,
		"function fib(n)\n if n < 2\n  return n\n end\n return fib(n - 1) + fib(n - 2)\nend\nwork() = fib(30)",
		"local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end\nresult = fib(30)",
		"fib := func(n) { if n < 2 { return n }; return fib(n - 1) + fib(n - 2) }\nresult := fib(30)",
		"def fib(n):\n if n < 2:\n  return n\n return fib(n - 1) + fib(n - 2)\nresult = fib(30)",
	},
	{
		"appending a million numbers", 1000000, 0,
		"function work()\n v = []\n for i in 1:1000000\n  v = append(v, i)\n end\n return len(v)\nend",
		"local v = {}\nfor i = 1, 1000000 do v[#v + 1] = i end\nresult = #v",
		"work := func() { v := []; for i := 1; i <= 1000000; i++ { v = append(v, i) }; return len(v) }\n" +
			"result := work()",
		"def work():\n v = []\n for i in range(1, 1000001):\n  v.append(i)\n return len(v)\nresult = work()",
	},
}

func runLua(src string) (float64, error) {
	state := lua.NewState()
	defer state.Close()
	err := state.DoString(src)
	return float64(lua.LVAsNumber(state.GetGlobal("result"))), err
}

func runTengo(src string) (float64, error) {
	compiled, err := tengo.NewScript([]byte(src)).Run()
	if err != nil {
		return 0, err
	}
	return compiled.Get("result").Float(), nil
}

func runStarlark(src string) (float64, error) {
	options := &syntax.FileOptions{Recursion: true}
	globals, err := starlark.ExecFileOptions(options, new(starlark.Thread), "bench.star", src, nil)
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(globals["result"].String(), 64)
}

func (s *suite) interpreter() error {
	for _, p := range programs {
		check := func(name string, got float64, err error) error {
			if err == nil && got != p.want {
				return fmt.Errorf("%s: %s gives %v", p.work, name, got)
			}
			return err
		}
		own, got, err := timeScript(7, p.tropic, nil)
		if err := check("tropic", got, err); err != nil {
			return err
		}
		fastest, least := "", math.Inf(1)
		for _, peer := range []struct {
			name, src string
			run       func(string) (float64, error)
		}{{"gopher-lua", p.lua, runLua}, {"tengo", p.tengo, runTengo}, {"starlark-go", p.starlark, runStarlark}} {
			seconds, err := best(7, func() error {
				got, err := peer.run(peer.src)
				return check(peer.name, got, err)
			})
			if err != nil {
				return err
			}
			if seconds < least {
				fastest, least = peer.name, seconds
			}
		}
		faster(p.work, own, fastest, least, p.target)
	}
	return nil
}
