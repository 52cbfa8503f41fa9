package paint

// largeGlyphs are three rows high, for the back of a lecture hall.
var largeGlyphs = map[rune][3]string{
	'0': {"┏━┓", "┃ ┃", "┗━┛"}, '1': {"╺┓ ", " ┃ ", "╺┻╸"}, '2': {"╺━┓", "┏━┛", "┗━╸"}, '3': {"╺━┓", " ━┫", "╺━┛"},
	'4': {"╻ ╻", "┗━┫", "  ╹"}, '5': {"┏━╸", "┗━┓", "╺━┛"}, '6': {"┏━╸", "┣━┓", "┗━┛"}, '7': {"╺━┓", "  ┃", "  ╹"},
	'8': {"┏━┓", "┣━┫", "┗━┛"}, '9': {"┏━┓", "┗━┫", "╺━┛"}, '.': {" ", " ", "╹"}, 'e': {" ┏━╸", " ┣━ ", " ┗━╸"},
	'-': {"  ", "╺╸", "  "}, '<': {"   ", " < ", "   "},
}

// Large draws a number in three rows.
func (p *Painter) Large(ink Ink, number string) []string {
	rows := make([]string, 3)
	for i := range rows {
		for _, r := range number {
			rows[i] += largeGlyphs[r][i]
		}
		rows[i] = p.In(ink, rows[i])
	}
	return rows
}
