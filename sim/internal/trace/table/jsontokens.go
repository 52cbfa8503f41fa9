package table

import (
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/transform"

	"github.com/burstlab/burstlab/sim/internal/input"
)

const maxJSONDepth = 32 // tools' output has fewer than ten levels

var errTooDeep = input.Errorf("the JSON is nested more than %d deep: export a flat list of records", maxJSONDepth)

// jsonTokens streams JSON. It keeps the first error, and then reads as if the text had ended.
type jsonTokens struct {
	decoder *jsontext.Decoder
	source  io.LimitedReader // bounds a token, which the decoder would otherwise buffer whole
	mender  lenientJSON
	count   int
	err     error
}

func newJSONTokens(text io.Reader) *jsonTokens {
	r := &jsonTokens{}
	r.source.R = transform.NewReader(text, &r.mender)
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

func isContainer(kind jsontext.Kind) bool { return kind == '{' || kind == '[' }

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
	if isContainer(r.peek()) {
		r.members(func(string) { r.scalars(visit) })
	} else if token := r.next(); r.err == nil {
		visit(token)
	}
}

func (r *jsonTokens) skip() { r.scalars(func(jsontext.Token) {}) }

// cell reads a value as text, which is empty for null or a container.
func (r *jsonTokens) cell() string {
	if kind := r.peek(); isContainer(kind) || kind == 'n' {
		r.skip()
		return ""
	}
	return strings.TrimSpace(r.next().String())
}

// lenientJSON mends what scripts and people put in JSON that its grammar forbids:
// Python's NaN and Infinity become null, and comments, Markdown's fences and a comma
// before a closing bracket are dropped.
type lenientJSON struct {
	inString, escaped, inComment, inWord bool

	held     byte // a comma or a minus, which the next character shows to be kept or dropped; or 0
	comments int64
}

func (j *lenientJSON) Reset() { *j = lenientJSON{} }

func (j *lenientJSON) Transform(dst, src []byte, _ bool) (written, read int, err error) {
	const maxGrowth = len(",null")
	out := dst[:0]
	for i, b := range src {
		if len(out)+maxGrowth > len(dst) {
			return len(out), i, transform.ErrShortDst
		}
		j.inWord = j.inWord && 'a' <= b|0x20 && b|0x20 <= 'z'
		switch {
		case j.inString:
			out = append(out, b)
			j.inString, j.escaped = b != '"' || j.escaped, b == '\\' && !j.escaped
		case j.inComment:
			j.inComment = b != '\n'
		case j.inWord:
		case b <= ' ':
			out = append(out, b)
		case strings.IndexByte("#/`", b) >= 0:
			j.inComment = true
			j.comments++
		default:
			out = j.appendSyntax(out, b)
		}
	}
	return len(out), len(src), nil
}

// appendSyntax takes a character that is in no string and no comment.
func (j *lenientJSON) appendSyntax(out []byte, b byte) []byte {
	if j.held != 0 && (j.held != ',' || b != ']' && b != '}') && (j.held != '-' || b != 'I') {
		out = append(out, j.held)
	}
	j.held = 0
	switch b {
	case ',', '-':
		j.held = b
		return out
	case 'N', 'I':
		j.inWord = true
		return append(out, "null"...)
	}
	j.inString = b == '"'
	return append(out, b)
}
