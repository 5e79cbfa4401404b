package formats

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lightplan/lightplan/internal/fault"
)

// field is a column that a table may have. Its headings are compared by their
// letters and digits alone, and may end in one of its units.
type field struct {
	name     string
	headings []string // squashed; the earlier is preferred
	units    units
}

func newField(name, synonyms string, allowed units) field {
	return field{name, strings.Fields(squash(name) + " " + synonyms), allowed}
}

const (
	sourceNames      = "source from src origin a nodea aend sitea enda node1 site1 sourcenode fromnode srcnode sourceid fromsite sourcesite ingress start origem u s"
	destinationNames = "destination to dst dest target b z nodeb nodez bend zend siteb sitez endb node2 site2 destinationnode targetnode tonode dstnode destnode destinationid targetid tosite destinationsite egress end sink destino v d t"
)

var (
	linkFields = []field{
		newField("id", "linkid link name linkname label", nil),
		newField("a", sourceNames, nil),
		newField("b", destinationNames, nil),
		newField("length_km", "length distance dist len fibrelength fiberlength linklength spanlength km kms kilometres kilometers miles", lengthUnits),
		newField("one_way", "directed unidirectional", nil),
		newField("srlgs", "srlg srg srgs riskgroups riskgroup", nil),
		newField("slots", "bandslots", nil),
		newField("reserved", "reservedslots", nil),
	}
	nodeFields = []field{
		newField("id", "nodeid node siteid site code", nil),
		newField("name", "nodename sitename label city", nil),
		newField("latitude", "latitudedeg lat", nil),
		newField("longitude", "longitudedeg lon long lng", nil),
		newField("x", "xcoord", nil),
		newField("y", "ycoord", nil),
	}
	demandFields = []field{
		newField("id", "demandid requestid serviceid routeid name", nil),
		newField("source", sourceNames, nil),
		newField("destination", destinationNames, nil),
		newField("gbps", "rate bitrate datarate bandwidth pathbandwidth bw traffic demand volume value capacity gbs gbits tbps tbs mbps mbs", rateUnits),
		newField("slots", "slotcount width", nil),
		newField("partial", "allowpartial", nil),
		newField("bidirectional", "bidir twoway duplex", nil),
		newField("protection", "protected", nil),
		newField("priority", "prio", nil),
		newField("avoid_nodes", "avoidnode excludenodes", nil),
		newField("avoid_links", "avoidlink excludelinks", nil),
		newField("via_nodes", "via vianode includenodes", nil),
		newField("max_km", "maxlength maxdistance", lengthUnits),
		newField("max_hops", "hoplimit", nil),
		newField("max_latency_ms", "maxlatency maxdelay", delayUnits),
	}
	modulationFields = []field{
		newField("name", "modulation format mode id", nil),
		newField("bits_per_hz", "bitshz bitshertz bpshz bshz spectralefficiency spectralefficiencybitshz efficiency bitspersymbol bits", nil),
		newField("reach_km", "reach maxreach maxkm km", lengthUnits),
		newField("reach_hops", "maxhops hops", nil),
		newField("gbps", "rate linerate bitrate capacity gbs", rateUnits),
		newField("slots", "slotcount width", nil),
		newField("cost", "price", nil),
	}
)

// column is where a field is, and the unit that its heading gives.
type column struct {
	index  int
	rank   int // of the heading among the field's names
	units  units
	factor float64 // 0 if the heading has no unit
	rival  int     // a second column with as good a claim, or 0
}

type columns map[string]column

func (c columns) has(anyOf ...string) bool {
	return slices.ContainsFunc(anyOf, func(name string) bool { _, found := c[name]; return found })
}

// squash keeps a heading's letters and digits, in lower case.
func squash(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// match ranks a squashed heading among the field's names, or gives -1.
func (f field) match(heading string) (rank int, factor float64) {
	for rank, name := range f.headings {
		unit, found := strings.CutPrefix(heading, name)
		if !found {
			continue
		}
		if unit == "" {
			if rank == 0 && f.units != nil {
				return rank, 1 // the field's own name has its unit
			}
			return rank, f.units[name]
		}
		if factor := f.units[strings.TrimPrefix(unit, "in")]; factor != 0 {
			return rank, factor
		}
	}
	return -1, 0
}

func findColumns(header []string, fields []field) columns {
	found := columns{}
	for i, heading := range header[:min(len(header), 200)] {
		if heading == "" || len(heading) > 80 {
			continue
		}
		heading = squash(heading)
		for _, f := range fields {
			rank, factor := f.match(heading)
			if rank < 0 {
				continue
			}
			if factor != 0 {
				rank = 0 // a heading with a unit leaves no doubt
			}
			switch held, taken := found[f.name]; {
			case !taken || rank < held.rank:
				found[f.name] = column{index: i, rank: rank, units: f.units, factor: factor}
			case rank == held.rank:
				held.rival = i
				found[f.name] = held
			}
			break
		}
	}
	return found
}

// bind finds the fields in the header, and warns of the columns that are left over.
func (t *table) bind(fields []field, notes *warnings) error {
	header := t.rows[t.header]
	t.columns = findColumns(header.cells, fields)
	used, names := map[int]bool{}, []string(nil)
	for _, f := range fields {
		names = append(names, f.name)
		c, found := t.columns[f.name]
		if found && c.rival > 0 {
			return t.at(header.line).errorf("columns %q and %q both give %s; remove or rename one", header.cells[c.index], header.cells[c.rival], f.name)
		}
		if found {
			used[c.index] = true
		}
	}
	for i, heading := range header.cells {
		if !used[i] && heading != "" {
			notes.add(t.at(header.line), "ignored a column: there is %s", fault.Unknown("field", heading, names))
		}
	}
	return nil
}

// takeUnits recognises a row of units under the header, and applies them to its columns.
func (t *table) takeUnits(r row) bool {
	sizes := map[string]float64{}
	for name, c := range t.columns {
		cell := r.cell(c.index)
		if size := c.units[squash(cell)]; size != 0 {
			sizes[name] = size
		} else if !isBlank(cell) && c.units == nil && squash(cell) != "" && squash(cell) != "deg" {
			return false
		}
	}
	for name, size := range sizes {
		c := t.columns[name]
		c.factor = size
		t.columns[name] = c
	}
	return len(sizes) > 0
}
