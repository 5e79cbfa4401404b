package formats

import (
	"math"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// fillLengths gives each link that has no length its great circle, else the default.
func (d *document) fillLengths(options Options) {
	nodes := map[string]*pb.Node{}
	for _, n := range d.nodes {
		nodes[n.Id] = n.Node
	}
	derived, missing := 0, []string(nil)
	for _, l := range d.links {
		a, b := nodes[l.A], nodes[l.B]
		switch {
		case options.IgnoreLengths:
			l.LengthKm = nil
		case l.LengthKm != nil:
		case !d.verbatim && onEarth(a) && onEarth(b):
			l.LengthKm = new(greatCircleKm(a, b))
			derived++
		default:
			missing = append(missing, l.A+" to "+l.B)
			if options.DefaultKm > 0 {
				l.LengthKm = new(options.DefaultKm)
			}
		}
	}
	if derived > 0 {
		d.warnings.add(d.at(0), "the lengths of %d of %d links are great circles between their ends; real fibre is longer", derived, len(d.links))
	}
	switch {
	case len(missing) == 0 || d.verbatim:
	case options.DefaultKm > 0:
		d.warnings.add(d.at(0), "%d of %d links have the default length of %v km: %s", len(missing), len(d.links), options.DefaultKm, some(missing))
	case len(missing) == len(d.links):
		d.warnings.add(d.at(0), "no link has a length, so reach is counted in hops; --default-km gives them one")
	default:
		d.warnings.add(d.at(0), "%d of %d links have no length: %s; --default-km gives them one, and --ignore-lengths plans by hops",
			len(missing), len(d.links), some(missing))
	}
}

func onEarth(n *pb.Node) bool { return n.LatitudeDeg != nil && n.LongitudeDeg != nil }

// greatCircleKm is the haversine distance on a sphere of the Earth's mean radius, to the metre.
func greatCircleKm(a, b *pb.Node) float64 {
	const earthKm, radian = 6371.0088, math.Pi / 180
	north := math.Sin((*b.LatitudeDeg - *a.LatitudeDeg) * radian / 2)
	east := math.Sin((*b.LongitudeDeg - *a.LongitudeDeg) * radian / 2)
	h := north*north + math.Cos(*a.LatitudeDeg*radian)*math.Cos(*b.LatitudeDeg*radian)*east*east
	return toMetre(2 * earthKm * math.Asin(math.Sqrt(min(h, 1))))
}

func toMetre(km float64) float64 { return math.Round(km*1000) / 1000 }
