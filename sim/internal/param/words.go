package param

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// JoinWords writes words as one line of text, and quotes those that need it.
func JoinWords(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		if word == "" || strings.ContainsFunc(word, func(r rune) bool { return unicode.IsSpace(r) || r == '"' || r == '\'' }) {
			word = `"` + strings.ReplaceAll(word, `"`, `"'"'"`) + `"`
		}
		quoted[i] = word
	}
	return strings.Join(quoted, " ")
}

// SplitWords parts text at spaces that are outside single or double quotes, as a
// shell does. A backslash is an ordinary character, since paths on Windows have them.
// It reports false if a quote is left open.
func SplitWords(text string) (words []string, closed bool) {
	var word strings.Builder
	var quote rune
	inWord := false
	for text += " "; text != ""; {
		r, size := utf8.DecodeRuneInString(text)
		character := text[:size] // as it is, since a file's name need not be UTF-8
		text = text[size:]
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote == 0 && (r == '"' || r == '\''):
			quote, inWord = r, true
		case quote != 0 || !unicode.IsSpace(r):
			word.WriteString(character)
			inWord = true
		case inWord:
			words, inWord = append(words, word.String()), false
			word.Reset()
		}
	}
	return words, quote == 0
}
