package gateway

import (
	"errors"
	"strings"
	"testing"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
	"github.com/lightplan/lightplan/internal/fault"
)

func textFile(name, text string) *pb.InputFile {
	return &pb.InputFile{Name: name, Content: &pb.InputFile_Text{Text: text}}
}

func TestImportNetwork(t *testing.T) {
	got, err := New(Backends{}).ImportNetwork(t.Context(), &pb.ImportNetworkRequest{
		File:        &pb.InputFile{Name: "links.csv", Content: &pb.InputFile_Data{Data: []byte("a;b\n\xc9vora;Beja")}},
		DemandsFile: textFile("", "from,to,rate\nBeja,Évora,2"),
		Scale:       new(50.0), Bidirectional: true, DefaultLengthKm: new(80.0), Encoding: "windows-1252",
	})
	if err != nil {
		t.Fatal(err)
	}
	link, demand := got.Network.Links[0], got.Demands[0]
	if got.Format != "csv" || link.A != "Évora" || link.GetLengthKm() != 80 || demand.GetGbps() != 100 || !demand.Bidirectional || len(got.Warnings) != 1 {
		t.Errorf("got %v", got)
	}
}

func TestImportNetworkBlamesTheFieldAndLine(t *testing.T) {
	links := textFile("same", "a,b,km\nBoston,Troy,1")
	for want, request := range map[string]*pb.ImportNetworkRequest{
		"file: value is required":                  {},
		"file: file: it is empty":                  {File: textFile("", "")},
		"encoding: no encoding":                    {File: links, Encoding: "runes"},
		"demands_file: same (demands_file) line 2": {File: links, DemandsFile: textFile("same", "from,to,gbps\nBostn,Troy,1")},
		"file: l line 2: network.links[0].slots":   {File: textFile("l", "a,b,slots\nA,B,999999")},
	} {
		_, err := New(Backends{}).ImportNetwork(t.Context(), request)
		if _, isBadInput := errors.AsType[*fault.Error](err); !isBadInput || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
