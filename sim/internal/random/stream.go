// Package random provides seeded streams of random numbers and the discrete
// samplers that the traffic models draw from them.
package random

import (
	"math"
	"math/bits"
)

// Stream is Blackman and Vigna's xoshiro256++. It is a concrete type, unlike
// a rand.Source, so that its calls inline into the samplers' loops.
type Stream struct{ a, b, c, d uint64 }

// New returns the stream with the given index under a seed.
func New(seed, index uint64) *Stream {
	var s Stream
	s.Seed(seed, index)
	return &s
}

// Seed restarts s as the stream with the given index under a seed. Streams
// that differ in either are independent for all practical purposes.
func (s *Stream) Seed(seed, index uint64) {
	key := Derive(seed, index)
	s.a, s.b, s.c, s.d = Derive(key, 0), Derive(key, 1), Derive(key, 2), Derive(key, 3)
}

// Derive makes a new seed from a seed and an index, by SplitMix64.
func Derive(seed, index uint64) uint64 {
	const goldenGamma = 0x9e3779b97f4a7c15
	return scramble(scramble(seed+goldenGamma) + (index+1)*goldenGamma)
}

func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Uint64 returns 64 random bits, which makes a Stream a rand.Source.
func (s *Stream) Uint64() uint64 {
	a, b, c, d := s.a, s.b, s.c^s.a, s.d^s.b
	*s = Stream{a ^ d, b ^ c, c ^ b<<17, bits.RotateLeft64(d, 45)}
	return bits.RotateLeft64(a+(d^b), 23) + a
}

// Float64 returns a uniform variate strictly between 0 and 1, so that its
// logarithm and its negative powers are finite.
func (s *Stream) Float64() float64 {
	return (float64(s.Uint64()>>12) + 0.5) * 0x1p-52
}

// Exponential returns an exponential variate of mean 1.
func (s *Stream) Exponential() float64 { return -math.Log(s.Float64()) }
