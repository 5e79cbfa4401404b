package formats

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/proto"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

func (t *table) readLinks() error {
	err := t.each(linkFields, &t.d.warnings, func(r row) {
		l := &pb.Link{
			Id: t.text(r, "id"), A: t.required(r, "a"), B: t.required(r, "b"), LengthKm: t.amount(r, "length_km"),
			OneWay: t.flag(r, "one_way"), Srlgs: t.list(r, "srlgs"), Slots: t.integer(r, "slots", 1), Reserved: t.slotRanges(r, "reserved"),
		}
		t.d.links = append(t.d.links, link{Link: l, arc: l.OneWay, at: t.at(r.line)})
	})
	if header := t.rows[t.header]; len(header.cells) == 2 && slices.ContainsFunc(t.d.links, func(l link) bool {
		return slices.Contains(header.cells, l.A) || slices.Contains(header.cells, l.B)
	}) {
		t.d.warnings.add(t.at(header.line), "took %s as the header; if that is a link, put the line from,to above it", some(header.cells))
	}
	if err == nil && !t.columns.has("one_way") {
		t.d.linksAsArcsIfMirrored()
	}
	return err
}

// slotRanges reads slots and inclusive ranges, as in "0-7|40".
func (t *table) slotRanges(r row, name string) (ranges []*pb.SlotRange) {
	for _, item := range t.list(r, name) {
		from, to, isRange := strings.Cut(strings.NewReplacer("–", "-", "..", "-", " ", "").Replace(item), "-")
		if !isRange {
			to = from
		}
		first, errFirst := strconv.ParseUint(from, 10, 30)
		last, errLast := strconv.ParseUint(to, 10, 30)
		if errFirst != nil || errLast != nil || last < first {
			t.fail(r, name, "is not a list of slots and ranges such as 0-7|40")
			return nil
		}
		ranges = append(ranges, &pb.SlotRange{FirstSlot: int32(first), SlotCount: int32(last - first + 1)})
	}
	return ranges
}

func (t *table) readNode(r row) {
	idField := "id"
	if !t.columns.has(idField) {
		idField = "name"
	}
	n := &pb.Node{
		Id: t.required(r, idField), LatitudeDeg: t.degrees(r, "latitude", "N", "S"), LongitudeDeg: t.degrees(r, "longitude", "E", "W"),
		X: t.number(r, "x"), Y: t.number(r, "y"),
	}
	if (n.LatitudeDeg == nil) != (n.LongitudeDeg == nil) && t.err == nil {
		t.err = t.at(r.line).errorf("give both latitude and longitude, or neither")
	}
	t.d.nodes = append(t.d.nodes, node{Node: n, key: n.Id, aliases: []string{t.text(r, "name")}, at: t.at(r.line)})
}

// degrees reads an angle such as -3.7 or 3.7° W. As none reaches a thousand, any mark in it is decimal.
func (t *table) degrees(r row, name, positive, negative string) *float64 {
	cell := strings.ToUpper(t.text(r, name))
	if isBlank(cell) {
		return nil
	}
	cell, flipped := strings.CutSuffix(strings.TrimSuffix(cell, positive), negative)
	value, err := strconv.ParseFloat(strings.Replace(plainNumber(strings.TrimRight(cell, "° ")), ",", ".", 1), 64)
	if err != nil || !(math.Abs(value) < 1000) || flipped && value < 0 {
		t.fail(r, name, "is not a number of degrees, such as -3.7")
	}
	if flipped {
		value = -value
	}
	return &value
}

func (t *table) readDemands() error {
	found := findColumns(t.rows[t.header].cells, demandFields)
	if !found.has("gbps", "slots") {
		return t.at(t.rows[t.header].line).errorf("the header %s has no column for the traffic; name one gbps or slots", some(t.rows[t.header].cells))
	}
	// "From" and "to" give a direction; "A" and "Z" do not.
	ends := strings.Fields("a nodea aend sitea enda node1 site1 u")
	t.d.undirected = !found.has("bidirectional") && slices.Contains(ends, squash(t.rows[t.header].cells[found["source"].index]))
	return t.each(demandFields, &t.d.demandWarnings, func(r row) {
		each := &pb.Demand{
			Id: t.text(r, "id"), Source: t.required(r, "source"), Destination: t.required(r, "destination"),
			Gbps: t.amount(r, "gbps"), Slots: t.integer(r, "slots", 1), Partial: t.flag(r, "partial"),
			Bidirectional: t.flag(r, "bidirectional"), Protection: t.protection(r),
			Priority: *cmp.Or(t.integer(r, "priority", math.MinInt32), new(int32)),
		}
		if each.Gbps == nil && each.Slots == nil && t.err == nil {
			t.err = t.at(r.line).errorf("the demand has no rate and no slots; fill one in, or remove the row")
		}
		rules := &pb.RouteRules{
			AvoidNodes: t.list(r, "avoid_nodes"), AvoidLinks: t.list(r, "avoid_links"), ViaNodes: t.list(r, "via_nodes"),
			MaxKm: t.amount(r, "max_km"), MaxHops: t.integer(r, "max_hops", 1), MaxLatencyMs: t.amount(r, "max_latency_ms"),
		}
		if proto.Size(rules) > 0 {
			each.Rules = rules
		}
		t.d.demands = append(t.d.demands, demand{Demand: each, at: t.at(r.line)})
	})
}

func (t *table) protection(r row) pb.Protection {
	cell := t.text(r, "protection")
	switch strings.TrimSuffix(strings.TrimPrefix(squash(cell), "protection"), "disjoint") {
	case "link":
		return pb.Protection_PROTECTION_LINK_DISJOINT
	case "node":
		return pb.Protection_PROTECTION_NODE_DISJOINT
	case "srlg":
		return pb.Protection_PROTECTION_SRLG_DISJOINT
	case "unprotected", "unspecified":
		return pb.Protection_PROTECTION_UNSPECIFIED
	}
	protected, known := truth(cell)
	if protected || cell == "1+1" {
		t.d.demandWarnings.once(t.at(r.line), "protection %q was read as link-disjoint; write link, node or srlg to choose", cell)
		return pb.Protection_PROTECTION_LINK_DISJOINT
	}
	if !known {
		t.fail(r, "protection", "is not none, link, node or srlg")
	}
	return pb.Protection_PROTECTION_UNSPECIFIED
}

func (t *table) readModulation(r row) {
	t.d.modulations = append(t.d.modulations, &pb.Modulation{
		Name: t.required(r, "name"), BitsPerHz: t.amount(r, "bits_per_hz"), ReachKm: t.amount(r, "reach_km"),
		ReachHops: t.integer(r, "reach_hops", 1), Gbps: t.amount(r, "gbps"), Slots: t.integer(r, "slots", 1), Cost: t.amount(r, "cost"),
	})
	t.d.modulationPlaces = append(t.d.modulationPlaces, t.at(r.line))
}
