// Command validateproto prints buf/validate/validate.proto from the descriptor
// in protovalidate's Go module, for buf to import.
package main

import (
	"log"
	"os"

	"buf.build/gen/go/bufbuild/protovalidate/protocolbuffers/go/buf/validate"
	"github.com/jhump/protoreflect/desc"            //nolint:staticcheck // Its successor has no stable release.
	"github.com/jhump/protoreflect/desc/protoprint" //nolint:staticcheck // Likewise.
)

func main() {
	file, err := desc.WrapFile(validate.File_buf_validate_validate_proto)
	if err != nil {
		log.Fatal(err)
	}
	if err := new(protoprint.Printer).PrintProtoFile(file, os.Stdout); err != nil {
		log.Fatal(err)
	}
}
