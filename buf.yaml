version: v2
modules:
  - path: proto
  # `make generate` prints protovalidate's definitions here from the Go module in
  # use, so that the two cannot disagree and no schema registry is needed.
  - path: .tools/proto
lint:
  use:
    - STANDARD
    - COMMENTS
breaking:
  use:
    - FILE
