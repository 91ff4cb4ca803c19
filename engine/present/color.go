package present

import (
	"image/color"
	"math"

	"zonescope/engine/pattern"
)

// Both lists are mid-tones, which stand out from a white and from a near-black
// background. They start apart, since traces are drawn over shaded states.
var (
	stateColors = []uint32{0x14a58c, 0xe0578f, 0x8b6cf0, 0xd9a21b, 0x3aa5e0, 0x7fae2e, 0xe5683c, 0xb06fc2, 0x8a94a6, 0xb08558}
	traceColors = []uint32{0x2f7de1, 0xe8801a, 0x1fa463, 0xd9485f, 0x9a6ae0, 0x17a7b8, 0xb8962e, 0xd066b4}
)

// StateColor is the colour of the state at an index of a pattern.
func StateColor(state int) color.NRGBA { return RGB(stateColors[state%len(stateColors)]) }

// TraceColor is the colour of the n-th line of a plot.
func TraceColor(n int) color.NRGBA { return RGB(traceColors[n%len(traceColors)]) }

// RGB is the opaque colour written 0xRRGGBB.
func RGB(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// Mix is the colour a share of the way from a to b.
func Mix(a, b color.NRGBA, share float64) color.NRGBA {
	mix := func(x, y uint8) uint8 { return uint8(float64(x) + (float64(y)-float64(x))*share + 0.5) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: mix(a.A, b.A)}
}

// Scale colours the scores of a map. It diverges at 0, into blue for misses and
// orange for matches, a pair that all common kinds of colour blindness tell
// apart. On each side, the better a score, the more it stands out from the
// background. For totals, orange is the better side of 0.
type Scale struct {
	Semiring pattern.Semiring
	// Lowest and Highest are the finite scores at the ends of the scale.
	// Infinite scores take the colours of the ends.
	Lowest, Highest float64
	// Dark chooses the colours for a dark background.
	Dark bool
}

// A ramp runs from the worst score of a side to its best.
type ramp [3]uint32

var (
	lightMiss, lightMatch = ramp{0xe1e9f3, 0xa9c7e6, 0x4a8ccb}, ramp{0xfbb040, 0xee7418, 0xb5330a}
	darkMiss, darkMatch   = ramp{0x222c3d, 0x27507f, 0x4a94d8}, ramp{0xd9661a, 0xf9a030, 0xffe08a}
)

// Color is the colour of a score. It is transparent for NaN, which is no run.
func (s Scale) Color(score float64) color.NRGBA {
	if math.IsNaN(score) {
		return color.NRGBA{}
	}
	worst, best := s.Lowest, s.Highest
	if s.Semiring == pattern.Tropical {
		score, worst, best = -score, -best, -worst
	}
	miss, match := lightMiss, lightMatch
	if s.Dark {
		miss, match = darkMiss, darkMatch
	}
	switch {
	case s.Semiring == pattern.Boolean && score >= 0:
		return match.at(0.5)
	case score == pattern.Barely: // the nearest miss there can be, even if it is also the worst
		return miss.at(1)
	case score >= 0:
		return match.at(share(score, max(worst, 0), best))
	}
	return miss.at(share(score, worst, min(best, 0)))
}

// Sequential is the colour of a share, from 0 to 1, of a quantity that has no
// neutral value. It runs from violet through green to yellow and gets lighter all
// the way, so it reads in grey too, and is not taken for a match or a miss.
func Sequential(share float64, dark bool) color.NRGBA {
	if dark {
		return ramp{0x8b5cf0, 0x2fb5a8, 0xf5e04a}.at(share)
	}
	return ramp{0x4b2a8a, 0x1f968b, 0xd4b800}.at(share)
}

// share is where v lies between lo and hi, from 0 to 1.
func share(v, lo, hi float64) float64 {
	switch {
	case math.IsInf(v, -1):
		return 0
	case math.IsInf(v, 1):
		return 1
	case hi <= lo || math.IsInf(hi-lo, 0):
		return 0.5
	}
	return min(max((v-lo)/(hi-lo), 0), 1)
}

func (r ramp) at(share float64) color.NRGBA {
	if share < 0.5 {
		return Mix(RGB(r[0]), RGB(r[1]), 2*share)
	}
	return Mix(RGB(r[1]), RGB(r[2]), 2*share-1)
}
