//go:build !embedhighs

package highs

// embedded is empty: only `make dist` puts HiGHS into the binary.
var embedded release
