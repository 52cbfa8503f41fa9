package report

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// missingGlyph stands in a PNG for a character that the font lacks.
const missingGlyph = '□'

// An SVG names its font, and a viewer that lacks it would fall back on a serif.
// Arial and Helvetica have the same widths, so the layout holds with them.
const (
	svgFont      = `style="font-family:Liberation Sans;`
	svgFallbacks = `style="font-family:'Liberation Sans',Arial,Helvetica,sans-serif;`
)

func typeface(points vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: points}
}

func textStyle(points vg.Length) draw.TextStyle {
	return draw.TextStyle{Color: black, Font: typeface(points), Handler: plot.DefaultTextHandler}
}

// xmlText is [Printable], and without the two further characters that XML forbids.
func xmlText(words string) string {
	return strings.NewReplacer("\uFFFE", "?", "\uFFFF", "?").Replace(Printable(words))
}

// reworded returns the page with all its text passed through a function.
func (p page) reworded(reword func(string) string) page {
	all := func(texts []string) []string {
		texts = slices.Clone(texts)
		for i := range texts {
			texts[i] = reword(texts[i])
		}
		return texts
	}
	p.caption, p.figures = all(p.caption), slices.Clone(p.figures)
	for i := range p.figures {
		f := &p.figures[i]
		f.Title, f.X.Label, f.Y.Label = reword(f.Title), reword(f.X.Label), reword(f.Y.Label)
		f.X.Names, f.Y.Names = all(f.X.Names), all(f.Y.Names)
		f.Series, f.Rules = slices.Clone(f.Series), slices.Clone(f.Rules)
		for j, s := range f.Series {
			f.Series[j].Name, f.Series[j].Remark = reword(s.Name), reword(s.Remark)
		}
		for j, r := range f.Rules {
			f.Rules[j].Name = reword(r.Name)
		}
	}
	return p
}

// withinFont replaces the characters that the font lacks, and returns them.
func (p page) withinFont() (replaced page, missing []rune) {
	face := font.DefaultCache.Lookup(typeface(1), 1).Face
	var buffer sfnt.Buffer
	replaced = p.reworded(func(words string) string {
		return strings.Map(func(r rune) rune {
			if glyph, err := face.GlyphIndex(&buffer, r); err == nil && glyph != 0 {
				return r
			}
			if !slices.Contains(missing, r) {
				missing = append(missing, r)
			}
			return missingGlyph
		}, words)
	})
	return replaced, missing
}

// SaveNote says what [Document.Save] has to leave out of a file, or nothing if it
// keeps everything. A PNG cannot show the characters that its font lacks.
func (d Document) SaveNote(path string) string {
	if extension(path) != ".png" {
		return ""
	}
	if _, missing := d.page().withinFont(); len(missing) > 0 {
		return fmt.Sprintf("the font of %s lacks %s, so it shows a box for each: save as .svg to keep them",
			input.Quote(path), input.Quote(string(missing)))
	}
	return ""
}

// wrap breaks a paragraph into lines of a width, within a word only if that is longer than a line.
func wrap(paragraph string, style draw.TextStyle, width vg.Length) (lines []string) {
	line := ""
	for _, r := range paragraph {
		line += string(r)
		if r == ' ' || style.Width(line) <= width {
			continue
		}
		space := strings.LastIndex(line, " ")
		if space < 0 {
			lines, line = append(lines, strings.TrimSuffix(line, string(r))), string(r)
		} else {
			lines, line = append(lines, line[:space]), line[space+1:]
		}
	}
	return append(lines, line)
}
