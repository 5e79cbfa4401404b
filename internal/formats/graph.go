package formats

import (
	"cmp"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// GML, GraphML and node-link JSON are all graphs with free attributes, and use the same names for them.

func (d *document) addGraphNode(key string, e *element) {
	drawing := cmp.Or(e.child("graphics"), e)
	n := &pb.Node{
		Id:          e.get("label", "name"),
		LatitudeDeg: d.number(e.child("latitude", "lat")), LongitudeDeg: d.number(e.child("longitude", "lon", "lng", "long")),
		X: d.number(drawing.child("x")), Y: d.number(drawing.child("y")),
	}
	if n.LatitudeDeg == nil || n.LongitudeDeg == nil {
		n.LatitudeDeg, n.LongitudeDeg = nil, nil
	}
	if drawing != e && n.Y != nil {
		*n.Y = -*n.Y // drawing programs count downward
	}
	if pos := e.child("pos").items(); len(pos) >= 2 {
		n.X, n.Y = d.number(pos[0]), d.number(pos[1])
	}
	d.nodes = append(d.nodes, node{Node: n, key: key, at: d.at(e.line)})
}

func (d *document) addGraphLink(source, target string, directed bool, e *element) {
	l := &pb.Link{A: source, B: target, LengthKm: d.number(e.child("length_km", "lengthKm", "km", "distance_km", "dist_km"))}
	if length := e.child("length", "distance", "dist"); l.LengthKm == nil && length != nil {
		l.LengthKm = d.number(length)
		d.warnings.once(d.at(0), "the links' %q has no unit and was read as km", length.name)
	}
	if l.LengthKm == nil && e.child("weight") != nil {
		d.warnings.once(d.at(0), `the links' "weight" was not read as a length; if it is one, rename it "length_km"`)
	}
	if srlgs := e.child("srlgs", "srlg"); srlgs != nil && srlgs.shape == listShape {
		for _, group := range srlgs.children {
			l.Srlgs = append(l.Srlgs, group.value())
		}
	} else {
		l.Srlgs = splitList(srlgs.value())
	}
	if source == "" || target == "" {
		d.fail(e.line, "an edge needs a source and a target")
	}
	d.links = append(d.links, link{Link: l, arc: directed, at: d.at(e.line)})
}

// readNodeLink reads the JSON of NetworkX, with TopoHub's positions and demands.
func (d *document) readNodeLink(root *element) {
	d.format, d.name = "node-link-json", root.child("graph").get("name")
	positioned := false
	for _, e := range root.child("nodes").items() {
		d.addGraphNode(e.get("id", "name"), e)
		positioned = positioned || e.child("pos") != nil
	}
	if positioned {
		d.positionsAsDegrees()
	}
	directed := root.isTrue("directed")
	for _, e := range root.child("edges", "links").items() {
		d.addGraphLink(e.get("source"), e.get("target"), directed, e)
	}
	demands := root.child("graph").child("demands")
	if demands != nil && demands.shape != objectShape || root.child("demands") != nil {
		d.demandWarnings.add(d.at(0), "its demands were not read; node-link JSON has them under graph.demands, by source and then target")
		return
	}
	d.unitless, d.undirected = true, !directed
	for _, from := range demands.items() {
		for _, to := range from.children {
			if gbps := d.number(to); gbps != nil && *gbps != 0 {
				d.addTraffic(&pb.Demand{Source: tidy(from.name), Destination: tidy(to.name), Gbps: gbps}, d.at(to.line))
			}
		}
	}
}

func (d *document) readGraphML(root *element) error {
	d.format = "graphml"
	graphs := root.all("graph")
	if len(graphs) != 1 {
		return d.at(root.line).errorf("it has %d graphs; keep one", len(graphs))
	}
	graph := graphs[0]
	if err := d.checkSize(len(graph.all("node")), len(graph.all("edge"))); err != nil {
		return err
	}
	// Data are named by keys, whose ids differ from file to file.
	names, defaults := map[string]string{}, map[string][]*element{}
	for _, key := range root.all("key") {
		name := cmp.Or(key.get("attr.name"), key.get("id"))
		names[key.get("id")] = name
		if fallback := key.child("default"); fallback != nil && len(defaults[key.get("for")]) < 100 {
			defaults[key.get("for")] = append(defaults[key.get("for")], &element{name: name, text: fallback.text, line: key.line})
		}
	}
	attributes := func(e *element) *element {
		found := &element{line: e.line}
		for _, data := range e.all("data") {
			found.children = append(found.children, &element{name: names[data.get("key")], text: data.text, line: data.line})
		}
		found.children = append(append(found.children, defaults[e.name]...), defaults["all"]...)
		return found
	}
	d.name = attributes(graph).get("label", "name", "network")
	if other := graph.child("hyperedge"); other != nil {
		return d.at(other.line).errorf("a hyperedge is not a link; give edges between two nodes")
	}
	for _, e := range graph.all("node") {
		if e.child("graph") != nil {
			return d.at(e.line).errorf("node %.60q holds a graph of its own; flatten it", e.get("id"))
		}
		d.addGraphNode(e.get("id"), attributes(e))
	}
	directed := graph.get("edgedefault") == "directed"
	for _, e := range graph.all("edge") {
		d.addGraphLink(e.get("source"), e.get("target"), e.isTrue("directed") || directed && e.child("directed") == nil, attributes(e))
	}
	return nil
}
