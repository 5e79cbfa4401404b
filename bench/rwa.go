package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// rwaPublished is the wavelengths of Fang et al.'s SAS-ILS (2020), and of the HUST leaderboard (2022).
var rwaPublished = map[string][2]int{
	"ATT": {20, 20}, "ATT2": {113, 113}, "brasil": {48, 48}, "EON": {22, 22}, "Finland": {46, 46},
	"NSF.1": {22, 22}, "NSF.3": {22, 22}, "NSF.12": {38, 38}, "NSF.48": {41, 41},
	"NSF2.1": {21, 21}, "NSF2.3": {21, 21}, "NSF2.12": {35, 35}, "NSF2.48": {39, 39},
	"Y.3.20.1": {29, 28}, "Y.3.60.2": {89, 89}, "Y.4.20.1": {19, 18}, "Y.4.60.1": {52, 50}, "Y.4.100.1": {85, 81}, "Y.5.40.3": {23, 22},
	"Z.4x25.40": {127, 126}, "Z.8x13.40": {64, 63}, "Z.10x10.20": {28, 28}, "Z.10x10.60": {82, 80},
}

func rwaTable(folder string) (table, error) {
	t := table{title: "Least wavelengths", columns: []string{"Instance", "Lightpaths", "2020", "2022"}}
	if folder == "" {
		return t, nil
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return t, err
	}
	for _, entry := range entries {
		name, isText := strings.CutSuffix(entry.Name(), ".txt")
		if !isText {
			continue
		}
		text, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		if err != nil {
			return t, err
		}
		request, err := readRwa(string(text))
		if err != nil {
			return t, fmt.Errorf("%s %w", entry.Name(), err)
		}
		cells := []string{name, strconv.Itoa(len(request.Demands)), "", ""}
		if published, known := rwaPublished[name]; known {
			cells[2], cells[3] = strconv.Itoa(published[0]), strconv.Itoa(published[1])
		}
		t.rows = append(t.rows, row{cells, request, 10 * time.Second})
	}
	if len(t.rows) == 0 {
		return t, fmt.Errorf("%s has no .txt file", folder)
	}
	return t, nil
}

// readRwa reads a line of the numbers of nodes, arcs and requests, then a line of
// two node numbers for each arc and for each request.
func readRwa(text string) (*pb.PlanRmsaRequest, error) {
	lines, line := bufio.NewScanner(strings.NewReader(text)), 0
	read := func(what string, numbers ...any) error {
		for line++; lines.Scan(); line++ {
			if row := strings.Trim(lines.Text(), " \t\ufeff"); row != "" {
				if _, err := fmt.Sscan(row, numbers...); err != nil {
					return fmt.Errorf("line %d: expected %s: %w", line, what, err)
				}
				return nil
			}
		}
		return fmt.Errorf("line %d: expected %s: %w", line, what, io.ErrUnexpectedEOF)
	}
	var nodes, arcs, requests int
	if err := read("the numbers of nodes, arcs and requests", &nodes, &arcs, &requests); err != nil {
		return nil, err
	}
	request := &pb.PlanRmsaRequest{Network: &pb.Network{}, Spectrum: &pb.Spectrum{GuardSlots: new(int32(0))}}
	known, unpaired := map[string]bool{}, map[[2]string]*pb.Link{}
	for i := range arcs + requests {
		var a, b string
		if err := read("two nodes", &a, &b); err != nil {
			return nil, err
		}
		switch opposite := unpaired[[2]string{b, a}]; {
		case i >= arcs:
			request.Demands = append(request.Demands, &pb.Demand{Id: fmt.Sprint("d", i-arcs), Source: a, Destination: b, Slots: new(int32(1))})
		case opposite != nil && opposite.OneWay:
			opposite.OneWay = false
		default:
			link := &pb.Link{Id: fmt.Sprint("L", i), A: a, B: b, OneWay: true}
			unpaired[[2]string{a, b}], request.Network.Links = link, append(request.Network.Links, link)
		}
		for _, id := range []string{a, b} {
			if !known[id] {
				known[id], request.Network.Nodes = true, append(request.Network.Nodes, &pb.Node{Id: id})
			}
		}
	}
	return request, nil
}
