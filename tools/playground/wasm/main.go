//go:build js && wasm

// Command wasm is the interpreter as the playground's worker runs it. It gives JavaScript the function tropic,
// which takes a request and a function to send events to. The last event is "done".
package main

import (
	"runtime/debug"
	"syscall/js"

	"github.com/tropic-lang/tropic/tools/playground/engine"
)

func main() {
	// WebAssembly never gives memory back, so garbage is kept near the limit too.
	debug.SetMemoryLimit(2 * engine.MemoryLimit)
	js.Global().Set("tropic", js.FuncOf(func(_ js.Value, args []js.Value) any {
		go answer(args[0], page{args[1]}) // a callback may not wait, and a search does
		return nil
	}))
	select {}
}

// files are those of the last request that had any. They are sent only when they change.
var files map[string][]byte

func answer(request js.Value, p page) {
	if list := request.Get("files"); list.Truthy() {
		files = copyFiles(list)
	}
	script := request.Get("script").String()
	var mistakes []*engine.Mistake
	if request.Get("kind").String() == "check" {
		mistakes = engine.Check(script, files)
	} else if mistake := engine.Run(script, files, p); mistake != nil {
		mistakes = append(mistakes, mistake)
	}
	const mostMarked = 100
	var list []any
	for _, m := range mistakes[:min(len(mistakes), mostMarked)] {
		list = append(list, object{
			"line": m.Line, "column": m.Column, "message": m.Message, "hint": m.Hint, "report": m.Report,
		})
	}
	p.send.Invoke(object{"kind": "done", "mistakes": list})
}

// copyFiles reads a list of pairs, each a name and its bytes.
func copyFiles(list js.Value) map[string][]byte {
	copied := map[string][]byte{}
	for i := range list.Length() {
		name, array := list.Index(i).Index(0), list.Index(i).Index(1)
		contents := make([]byte, array.Length())
		js.CopyBytesToGo(contents, array)
		copied[name.String()] = contents
	}
	return copied
}

type object = map[string]any

// page turns a run's products into events.
type page struct{ send js.Value }

func (p page) Print(text string)    { p.send.Invoke(object{"kind": "print", "text": text}) }
func (p page) Warn(text string)     { p.send.Invoke(object{"kind": "warning", "text": text}) }
func (p page) Progress(line string) { p.send.Invoke(object{"kind": "progress", "text": line}) }

func (p page) Offer(name string, contents []byte) {
	array := js.Global().Get("Uint8Array").New(len(contents))
	js.CopyBytesToJS(array, contents)
	p.send.Invoke(object{"kind": "file", "name": name, "contents": array})
}
