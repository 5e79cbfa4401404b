package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// table is problems with what is known of them, to which the runs add columns.
type table struct {
	title   string
	columns []string
	rows    []row
}

type row struct {
	cells   []string
	request proto.Message
	limit   time.Duration
}

func (r runner) print(w io.Writer, t table) error {
	printHeader(w, t.title, slices.Concat(t.columns, []string{"lightplan", "Bound", "Proved", "Found at (s)", "Run (s)"}))
	for _, row := range t.rows {
		var objectives, bounds, reached, walls []float64
		proved := 0
		for seed := 1; seed <= r.seeds; seed++ {
			s, err := r.solve(row.request, cmp.Or(r.limit, row.limit), seed)
			if err != nil {
				return err
			}
			objectives, bounds = append(objectives, s.Objective), append(bounds, s.GetBound())
			reached, walls = append(reached, s.reached.Seconds()), append(walls, s.wall.Seconds())
			if s.Status == pb.Status_STATUS_OPTIMAL {
				proved++
			}
		}
		printRow(w, slices.Concat(row.cells, []string{
			span(objectives), span(bounds), fmt.Sprintf("%d/%d", proved, r.seeds),
			fmt.Sprintf("%.2f", median(reached)), fmt.Sprintf("%.2f", median(walls)),
		}))
	}
	return nil
}

func printHeader(w io.Writer, title string, columns []string) {
	fmt.Fprintf(w, "\n## %s\n\n", title)
	printRow(w, columns)
	printRow(w, slices.Repeat([]string{"---"}, len(columns)))
}

func printRow(w io.Writer, cells []string) { fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | ")) }

func rounded(value float64) string {
	return strconv.FormatFloat(math.Round(value*100)/100, 'f', -1, 64)
}

// span is the least and the greatest value, or just one if they are the same.
func span(values []float64) string {
	low, high := rounded(slices.Min(values)), rounded(slices.Max(values))
	if low == high {
		return low
	}
	return low + "–" + high
}
