package highs

import (
	"context"
	"errors"
	"fmt"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
)

// hostModule is the minified name of the module that HiGHS imports from.
const hostModule = "a"

const (
	pageBytes      = 1 << 16
	errnoNoSupport = 52 // ENOSYS in WASI
)

var errAborted = errors.New("HiGHS aborted")

// hostFunction takes its arguments from stack, and leaves its result in stack[0].
type hostFunction func(in *instance, memory api.Memory, stack []uint64)

// hostFunctions are all that HiGHS can reach: a clock and its own heap. It has
// no files and no environment, and what it prints is dropped.
var hostFunctions = map[string]hostFunction{
	"emscripten_get_now":  milliseconds,
	"emscripten_date_now": milliseconds,
	"clock_time_get": func(in *instance, memory api.Memory, stack []uint64) {
		memory.WriteUint64Le(uint32(stack[2]), uint64(in.clock.read()))
		stack[0] = 0
	},
	"emscripten_resize_heap": resizeHeap,

	"cxa_throw": abort, "abort_js": abort, "exit": abort, "proc_exit": abort,

	"environ_sizes_get": func(_ *instance, memory api.Memory, stack []uint64) {
		memory.WriteUint32Le(uint32(stack[0]), 0)
		memory.WriteUint32Le(uint32(stack[1]), 0)
		stack[0] = 0
	},
	"fd_write":    discardOutput,
	"environ_get": returns(0), "fd_close": returns(0), "setitimer_js": returns(0),
	"fd_read": returns(errnoNoSupport), "fd_seek": returns(errnoNoSupport),
	"syscall_openat": returns(-errnoNoSupport), "syscall_fcntl64": returns(-errnoNoSupport), "syscall_ioctl": returns(-errnoNoSupport),
	"tzset_js": ignore, "emscripten_runtime_keepalive_clear": ignore,
}

type instanceKey struct{}

func instantiateHost(ctx context.Context, r wazero.Runtime, highs wazero.CompiledModule) error {
	host := r.NewHostModuleBuilder(hostModule)
	export := func(name string, f hostFunction, params, results []api.ValueType) {
		host.NewFunctionBuilder().WithGoFunction(api.GoFunc(func(ctx context.Context, stack []uint64) {
			in := ctx.Value(instanceKey{}).(*instance)
			f(in, in.memory, stack)
		}), params, results).Export(name)
	}
	for _, definition := range highs.ImportedFunctions() {
		_, minified, _ := definition.Import()
		f, ok := hostFunctions[importNames[minified]]
		if !ok {
			return fmt.Errorf("no host function for the import %q (%s)", minified, importNames[minified])
		}
		export(minified, f, definition.ParamTypes(), definition.ResultTypes())
	}
	i32 := api.ValueTypeI32
	export(bridgeCallback, func(in *instance, _ api.Memory, stack []uint64) {
		in.callback(int32(stack[0]), uint64(uint32(stack[2])))
	}, []api.ValueType{i32, i32, i32, i32, i32}, nil)
	_, err := host.Instantiate(ctx)
	return err
}

func milliseconds(in *instance, _ api.Memory, stack []uint64) {
	stack[0] = api.EncodeF64(in.clock.read().Seconds() * 1000)
}

func resizeHeap(in *instance, memory api.Memory, stack []uint64) {
	wanted, size := int64(uint32(stack[0])), int64(memory.Size())
	stack[0] = 0
	if wanted <= in.memoryBytes {
		next := min(max(wanted, size+size/2), in.memoryBytes)
		if _, ok := memory.Grow(uint32((next - size + pageBytes - 1) / pageBytes)); ok {
			stack[0] = 1
			return
		}
	}
	in.refusedMemory = true
}

func discardOutput(_ *instance, memory api.Memory, stack []uint64) {
	var total uint32
	for i := range uint32(stack[2]) {
		length, _ := memory.ReadUint32Le(uint32(stack[1]) + 8*i + 4)
		total += length
	}
	memory.WriteUint32Le(uint32(stack[3]), total)
	stack[0] = 0
}

// abort unwinds the instance: wazero turns the panic into the call's error.
func abort(*instance, api.Memory, []uint64) { panic(errAborted) }

func ignore(*instance, api.Memory, []uint64) {}

func returns(result int32) hostFunction {
	return func(_ *instance, _ api.Memory, stack []uint64) { stack[0] = api.EncodeI32(result) }
}
