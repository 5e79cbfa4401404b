package highs

import (
	"encoding/binary"
	"slices"
)

// The parts of the WebAssembly binary format that this file writes.
const (
	wasmHeader = "\x00asm\x01\x00\x00\x00"

	sectionType, sectionImport, sectionFunction, sectionGlobal = 1, 2, 3, 6
	sectionExport, sectionCode                                 = 7, 10

	kindFunction, kindTable                  = 0, 1
	typeI32, typeFuncRef, typeFunc, typeVoid = 0x7f, 0x70, 0x60, 0x40

	opIf, opEnd, opCall, opDrop                = 0x04, 0x0b, 0x10, 0x1a
	opLocalGet, opGlobalGet, opGlobalSet       = 0x20, 0x23, 0x24
	opI32Const, opI32Eqz, opI32Add, opI32And   = 0x41, 0x45, 0x6a, 0x71
	opRefFunc, opTablePrefix, opTableGrowAfter = 0xd2, 0xfc, 15
)

// withPolls makes every 8192nd function call in the module read the clock.
//
// Go cannot preempt compiled WebAssembly, so the garbage collector, and with it
// the whole process, waits for the next call to the host; so does cancellation.
// HiGHS reads the clock often, but not in parts of presolve. wazero's own
// remedy leaves the module in every loop, which makes HiGHS several times slower.
//
// The module must be the pinned one: nothing here checks its form.
func withPolls(wasm []byte) []byte {
	out := append(make([]byte, 0, len(wasm)*9/8), wasmHeader...)
	var poll []byte
	for rest := wasm[len(wasmHeader):]; len(rest) > 0; {
		id := rest[0]
		var body []byte
		body, rest = cutSized(rest[1:])
		switch id {
		case sectionGlobal:
			count, globals := cutNumber(body)
			body = slices.Concat(number(count+1), globals, []byte{typeI32, 1 /* mutable */, opI32Const, 0, opEnd})
			poll = pollCode(byte(count))
		case sectionCode:
			body = prependToFunctions(body, poll)
		}
		out = append(out, section(id, body)...)
	}
	return out
}

// pollCode is: counter = (counter + 1) & 8191; if counter == 0 { clock() }.
func pollCode(counter byte) []byte {
	return []byte{
		opGlobalGet, counter, opI32Const, 1, opI32Add, opI32Const, 0xff, 0x3f, opI32And, opGlobalSet, counter,
		opGlobalGet, counter, opI32Eqz, opIf, typeVoid, opCall, clockImportIndex(), opDrop, opEnd,
	}
}

// clockImportIndex uses that imports are named a, b, c and so on, in order.
func clockImportIndex() byte {
	for minified, name := range importNames {
		if name == "emscripten_get_now" {
			return minified[0] - 'a'
		}
	}
	panic("HiGHS imports no clock")
}

func prependToFunctions(functions, code []byte) []byte {
	count, rest := cutNumber(functions)
	out := append(make([]byte, 0, len(functions)+count*(len(code)+1)), number(count)...)
	for range count {
		var body []byte
		body, rest = cutSized(rest)
		groups, instructions := cutNumber(body)
		for range groups { // each is a count of locals and their type
			_, instructions = cutNumber(instructions)
			instructions = instructions[1:]
		}
		out = append(out, number(len(body)+len(code))...)
		out = append(out, body[:len(body)-len(instructions)]...)
		out = append(append(out, code...), instructions...)
	}
	return out
}

// The names by which the bridge is linked.
const (
	bridgeTableModule = "highs"
	bridgeCallback    = "callback"
	bridgeInstall     = "install"
)

// bridge is a module that gives HiGHS a C function pointer to the host's
// callback, since only WebAssembly code can add to a function table:
//
//	(func $forward (param i32 i32 i32 i32 i32) (call $callback ...))
//	(func $install (result i32) (table.grow (ref.func $forward) (i32.const 1)))
func bridge() []byte {
	const callback, forward, install = 0, 1, 2
	return slices.Concat([]byte(wasmHeader),
		section(sectionType, vector(
			[]byte{typeFunc, 5, typeI32, typeI32, typeI32, typeI32, typeI32, 0},
			[]byte{typeFunc, 0, 1, typeI32})),
		section(sectionImport, vector(
			slices.Concat(sized([]byte(hostModule)), sized([]byte(bridgeCallback)), []byte{kindFunction, 0}),
			slices.Concat(sized([]byte(bridgeTableModule)), sized([]byte(tableExport)), []byte{kindTable, typeFuncRef, 0, 0}))),
		section(sectionFunction, vector([]byte{0}, []byte{1})),
		section(sectionExport, vector(
			append(sized([]byte("forward")), kindFunction, forward), // ref.func needs it declared
			append(sized([]byte(bridgeInstall)), kindFunction, install))),
		section(sectionCode, vector(
			sized([]byte{0, opLocalGet, 0, opLocalGet, 1, opLocalGet, 2, opLocalGet, 3, opLocalGet, 4, opCall, callback, opEnd}),
			sized([]byte{0, opRefFunc, forward, opI32Const, 1, opTablePrefix, opTableGrowAfter, 0, opEnd}))),
	)
}

func number(n int) []byte                 { return binary.AppendUvarint(nil, uint64(n)) }
func sized(content []byte) []byte         { return append(number(len(content)), content...) }
func section(id byte, body []byte) []byte { return append([]byte{id}, sized(body)...) }
func vector(items ...[]byte) []byte       { return append(number(len(items)), slices.Concat(items...)...) }

func cutNumber(b []byte) (n int, rest []byte) {
	value, length := binary.Uvarint(b)
	return int(value), b[length:]
}

func cutSized(b []byte) (content, rest []byte) {
	n, b := cutNumber(b)
	return b[:n], b[n:]
}
