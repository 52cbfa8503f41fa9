package report

import (
	"strings"
	"unicode"
)

var spelt = strings.NewReplacer(
	"Sigma σ", "Sigma", "Epsilon ε", "Epsilon", "Delta δ", "Delta", "Twist θ", "Twist", "↑↓", "up/dn", "←→", "lt/rt",
	"nμt", "n mu t", "nμ", "n mu", "μt", "mu t", "μ", "mu", "µ", "u", "σ", "sigma", "ε", "eps", "δ", "delta",
	"ξ", "xi", "θ", "theta", "α", "alpha", "β", "beta", "ρ", "rho",
	"λ", "lambda", "κ", "kappa", "τ", "tau", "Δ", "Delta", "∞", "inf", "±", "+-", "…", "...", "≤", "<=", "≥", ">=", "√", "sqrt ", "²", "^2",
)

// lookAlikes gives, for each ASCII character, those that it stands in for.
var lookAlikes = map[rune]string{
	'-': "─╌╴╶−–—", '=': "━╸╺", '|': "│┃╎┆┊", '+': "╭╮╰╯┏┓┗┛┌┐└┘├┤┬┴┼", '.': "·┈▁▂", ':': "░▃▄", '#': "█▅▆▇▀■", 'x': "×",
	'*': "●", '^': "▲↑", 'v': "▽↓▼", '@': "◆", 'o': "○", '<': "◀←‹", '>': "▶→›", '\'': "‘’", '"': "“”",
}

var standIns = func() map[rune]rune {
	table := map[rune]rune{}
	for plain, fancy := range lookAlikes {
		for _, r := range fancy {
			table[r] = plain
		}
	}
	return table
}()

// ASCII rewrites text for a terminal that has nothing else. Symbols are spelt
// out, and the characters that draw keep their width.
func ASCII(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if r <= unicode.MaxASCII {
			return r
		}
		if plain, known := standIns[r]; known {
			return plain
		}
		return '?'
	}, spelt.Replace(text))
}
