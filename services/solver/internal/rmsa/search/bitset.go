package search

import "math/bits"

// bitset is a set of slots, 64 to a word, so that a route's fibres are combined
// and scanned a word at a time.
type bitset []uint64

func wordsFor(slots int32) int { return int(slots+63) / 64 }

// flip toggles the slots from start up to end.
func (b bitset) flip(start, end int32) {
	for ; start < end; start = start&^63 + 64 {
		b[start>>6] ^= rangeInWord(start, end)
	}
}

// any reports whether a slot from start up to end is set.
func (b bitset) any(start, end int32) bool {
	for ; start < end; start = start&^63 + 64 {
		if b[start>>6]&rangeInWord(start, end) != 0 {
			return true
		}
	}
	return false
}

// rangeInWord is the slots from start up to end that lie in start's word.
func rangeInWord(start, end int32) uint64 {
	return (1<<uint(end-start) - 1) << (start & 63)
}

// next is the first slot from start on that is set, or clear if flip is all
// ones. If there is none, it is the slot after the last word.
func (b bitset) next(start int32, flip uint64) int32 {
	for i, skip := int(start>>6), start&63; i < len(b); i, skip = i+1, 0 {
		if word := (b[i] ^ flip) >> skip; word != 0 {
			return int32(i<<6+bits.TrailingZeros64(word)) + skip
		}
	}
	return int32(len(b) << 6)
}

func (b bitset) nextSet(start int32) int32   { return b.next(start, 0) }
func (b bitset) nextClear(start int32) int32 { return b.next(start, ^uint64(0)) }

// erode keeps the slots that begin a run of at least width set slots, in log(width) passes.
func (b bitset) erode(width int32) {
	for have := int32(1); have < width; {
		shift := min(have, width-have, 63)
		for i := range len(b) - 1 {
			b[i] &= b[i]>>shift | b[i+1]<<(64-shift)
		}
		b[len(b)-1] &= b[len(b)-1] >> shift
		have += shift
	}
}
