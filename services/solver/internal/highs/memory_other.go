//go:build !unix

package highs

import "github.com/tetratelabs/wazero/experimental"

// reserveMemory gives nil, which leaves an instance's memory to the Go heap.
func reserveMemory(int64) experimental.LinearMemory { return nil }
