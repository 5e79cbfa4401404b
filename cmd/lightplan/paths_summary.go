package main

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// printPaths prints a row for each path, and then a line for each query that has
// none or whose search was cut short.
func printPaths(out io.Writer, results []*pb.PathResult, pairs bool) error {
	w := bufio.NewWriter(out)
	var rows *table
	var notes []string
	for _, result := range results {
		for i, path := range result.Paths {
			if rows == nil {
				rows = newTable(w, "from", "to", "path", "hops", "km", "ms", "route")
			}
			name := strconv.Itoa(i + 1)
			if pairs {
				name = []string{"working", "backup"}[min(i, 1)]
			}
			rows.row(result.Source, result.Destination, name, len(path.Links), knownFigure(path.LengthKm), knownFigure(path.LatencyMs), spellPath(path))
		}
		if note := pathsNote(result, pairs); note != "" {
			notes = append(notes, safe(result.Source+" to "+result.Destination+": "+note))
		}
	}
	if rows != nil {
		if err := rows.flush(); err != nil {
			return err
		}
		if len(notes) > 0 {
			fmt.Fprintln(w)
		}
	}
	for _, note := range notes {
		fmt.Fprintln(w, note)
	}
	return w.Flush()
}

func knownFigure(x *float64) string {
	if x == nil {
		return "-"
	}
	return number(*x)
}

// spellPath names the links between the nodes, since links may be parallel: A -L0- B -L1- C.
func spellPath(path *pb.Path) string {
	if len(path.Nodes) != len(path.Links)+1 {
		return strings.Join(path.Links, " ")
	}
	var text strings.Builder
	text.WriteString(path.Nodes[0])
	for i, link := range path.Links {
		text.WriteString(" -" + link + "- " + path.Nodes[i+1])
	}
	return text.String()
}

func pathsNote(result *pb.PathResult, pairs bool) string {
	complete := result.Status == pb.PathSearchStatus_PATH_SEARCH_STATUS_COMPLETE
	switch {
	case len(result.Paths) > 0 && complete:
		return ""
	case len(result.Paths) > 0:
		return "the search stopped at its " + enumWords(result.Status, "PATH_SEARCH_STATUS_") + ", so shorter or further paths may exist"
	case !complete:
		return "none found: " + result.Detail
	case pairs:
		return "no disjoint pair: " + result.Detail
	}
	return "no path: " + result.Detail
}
