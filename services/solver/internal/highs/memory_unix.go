//go:build unix

package highs

import (
	"syscall"

	"github.com/tetratelabs/wazero/experimental"
)

// mapping is an instance's memory, outside the Go heap: it grows without a copy,
// only the pages that HiGHS touches are resident, and they go back at once.
type mapping []byte

// reserveMemory gives nil if the address space cannot be had.
func reserveMemory(bytes int64) experimental.LinearMemory {
	pages, err := syscall.Mmap(-1, 0, int(bytes), syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		return nil
	}
	m := mapping(pages)
	return &m
}

func (m *mapping) Reallocate(size uint64) []byte {
	if size > uint64(len(*m)) {
		return nil
	}
	return (*m)[:size]
}

func (m *mapping) Free() {
	if *m != nil {
		_ = syscall.Munmap(*m) // fails only for a range that is not mapped
		*m = nil
	}
}
