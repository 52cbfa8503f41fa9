package source

import (
	"strings"

	"golang.org/x/text/transform"
)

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
