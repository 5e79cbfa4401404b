package formats

import (
	"fmt"
	"strings"
	"testing"
)

func BenchmarkImportDemands(b *testing.B) {
	const nodes, demands = 1000, 200_000
	var links, traffic strings.Builder
	links.WriteString("a,b,km\n")
	traffic.WriteString("source,destination,gbps\n")
	for i := range nodes {
		fmt.Fprintf(&links, "n%d,n%d,80\n", i, (i+1)%nodes)
	}
	for i := range demands {
		fmt.Fprintf(&traffic, "n%d,n%d,%d.5\n", i%nodes, (i+1+i/nodes)%nodes, i%400)
	}
	sources := Sources{Network: text(links.String()), Demands: text(traffic.String())}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Import(sources, Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
