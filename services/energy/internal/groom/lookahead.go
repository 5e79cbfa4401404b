package groom

// lookaheadTariff charges a connection for its share of each lightpath's fixed
// power, and for a part of the rest if it lights the lightpath.
func lookaheadTariff(share float64) tariff {
	return tariff{traffic: share, litFixed: share, newFixed: share + 0.3*(1-share), keeping: 0.3 * (1 - share)}
}

// keepAlive is how much longer a lightpath is expected to stay lit, in holding
// times, if one more connection joins it.
func (s *State) keepAlive(l *Lightpath, _ int64) float64 { return 1 / float64(l.Connections+1) }
