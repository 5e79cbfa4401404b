//go:build embedhighs

package highs

import _ "embed" // for the files below, which `make dist` puts in place

var (
	//go:embed embedded/highs.wasm
	embeddedWasm []byte
	//go:embed embedded/LICENSE
	embeddedLicence []byte

	embedded = release{wasm: embeddedWasm, licence: embeddedLicence}
)
