package source

import (
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/burstlab/burstlab/sim/internal/input"
)

const maxJSONDepth = 32 // tools' output has fewer than ten levels

var errTooDeep = input.Errorf("the JSON is nested more than %d deep: export a flat list of records", maxJSONDepth)

// jsonTokens streams JSON. It keeps the first error, and then reads as if the text had ended.
type jsonTokens struct {
	decoder *jsontext.Decoder
	source  io.LimitedReader // bounds a token, which the decoder would otherwise buffer whole
	count   int
	err     error
}

func newJSONTokens(text io.Reader) *jsonTokens {
	r := &jsonTokens{source: io.LimitedReader{R: text}}
	r.decoder = jsontext.NewDecoder(&r.source, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	return r
}

// peek returns the kind of the next token, or 0 if there is none.
func (r *jsonTokens) peek() jsontext.Kind {
	if r.err != nil {
		return 0
	}
	r.source.N = 2 * maxLineBytes // room for the decoder to read ahead
	return r.decoder.PeekKind()
}

func (r *jsonTokens) atContainer() bool { return r.peek() == '{' || r.peek() == '[' }

func (r *jsonTokens) next() (token jsontext.Token) {
	if r.err == nil && r.decoder.StackDepth() > maxJSONDepth {
		r.err = errTooDeep
	} else if r.err == nil {
		r.source.N, r.count = 2*maxLineBytes, r.count+1
		token, r.err = r.decoder.ReadToken()
	}
	return token
}

// members reads a container, and calls visit to read each of its values. In a list, the key is "".
func (r *jsonTokens) members(visit func(key string)) {
	isObject := r.next().Kind() == '{'
	for kind := r.peek(); kind != '}' && kind != ']' && kind != 0; kind = r.peek() {
		key := ""
		if isObject {
			key = r.next().String()
		}
		visit(key)
	}
	r.next()
}

// scalars reads a value, and passes each scalar in it to visit.
func (r *jsonTokens) scalars(visit func(jsontext.Token)) {
	if r.atContainer() {
		r.members(func(string) { r.scalars(visit) })
	} else if token := r.next(); r.err == nil {
		visit(token)
	}
}

func (r *jsonTokens) skip() { r.scalars(func(jsontext.Token) {}) }

// cell reads a value as text, which is empty for null or a container.
func (r *jsonTokens) cell() string {
	if r.atContainer() || r.peek() == 'n' {
		r.skip()
		return ""
	}
	return strings.TrimSpace(r.next().String())
}
