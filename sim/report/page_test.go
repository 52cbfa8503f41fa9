package report

import (
	"bytes"
	"image/png"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

func TestAUsersTextStaysText(t *testing.T) {
	const name = `=SUM(A1)</text><script>&"`
	r := result(t, "", -3)
	if columns := savedColumns(t, Runs([]string{name + "\x1b"}, []sim.Result{r})); columns["run"][0] != "'"+name+"?" ||
		columns["p"][0] != "0.001" {
		t.Errorf("the CSV has %q", columns)
	}
	for _, forbidden := range []string{"\x1b", "\uFFFE", "\uFFFF", "\x00"} {
		if texts := savedTexts(t, Runs([]string{name + forbidden}, []sim.Result{r})); !slices.Contains(texts, name+"?") {
			t.Errorf("with %q the SVG has %q", forbidden, texts)
		}
	}
}

func TestAFigureStandsAlone(t *testing.T) {
	r := result(t, "hurst=0.8 service=2 seed=7", -3)
	r.Warnings = []string{"Doubt it."}
	d := RunWithPaths(r, must(sim.DrawPaths(t.Context(), r.Scenario, 1))(t))
	wantAll(t, strings.Join(savedTexts(t, d), " "),
		"P(Q > 50) = 1.00e-03 ± 2.3%", "1 slot of 1,000", "fgn, H 0.8, μ 2, b 50", "seed 7", "Warning: Doubt it.",
		"Convergence", "Queue paths", "overflowing", "typical", "buffer b")
	if svg := string(saved(t, d, "a.svg")); strings.Count(svg, "<text") != strings.Count(svg, "sans-serif;") {
		t.Error("some text has no fallback font")
	}
}

func TestASweepsFigureExplainsItsMarksAndOmitsWhatVaries(t *testing.T) {
	s := scenario(t, "replications=64")
	series := must(sim.Sweep(t.Context(), s, sim.SweepPlan{Vary: "service=0,1,2", By: "hurst=0.6"}, sim.Shard{},
		sim.Options[sim.Series]{Workers: 1}))(t)
	wantAll(t, strings.Join(savedTexts(t, Sweep(series)), " "),
		"invalid", "bounds", "asymptote", "interval", "confidence 95%", "(at 2, H 0.6) to", "Scenario: fgn, b 50,")
}

func TestAPNGOwnsUpToWhatItsFontLacks(t *testing.T) {
	named := func(name string) Document { return Runs([]string{name}, []sim.Result{result(t, "", -3)}) }
	if note := named("世界 μξ≤−").SaveNote("a.PNG"); !strings.Contains(note, `"世界"`) {
		t.Errorf("the note is %q", note)
	}
	if note := named("世").SaveNote("a.svg") + named(string(missingGlyph)).SaveNote("a.png"); note != "" {
		t.Errorf("nothing is left out, but the note is %q", note)
	}
	boxed, plain := must(png.DecodeConfig(bytes.NewReader(saved(t, named("世"), "a.PNG"))))(t),
		must(png.DecodeConfig(bytes.NewReader(saved(t, named("a"), "a.png"))))(t)
	if plain.Width != 1890 || boxed.Height <= plain.Height {
		t.Errorf("want 16 cm at 300 dpi, and a further line of caption: got %v and %v", plain, boxed)
	}
}

func TestACaptionIsWrappedWhole(t *testing.T) {
	paragraph, style := "a few words and "+strings.Repeat("x", 90)+" more", textStyle(captionSize)
	lines := wrap(paragraph, style, 100)
	if strings.ReplaceAll(strings.Join(lines, ""), " ", "") != strings.ReplaceAll(paragraph, " ", "") || lines[0] != "a few words and" {
		t.Errorf("got %q", lines)
	}
	for _, line := range lines {
		if style.Width(line) > 100 {
			t.Errorf("%q is too wide", line)
		}
	}
}

func TestAnAreaOnAPageStartsAtZero(t *testing.T) {
	f := Figure{Y: Axis{Min: -1, Max: 1}, Series: []Series{{Style: Area, Colour: Orange, X: []float64{0, 1}, Y: []float64{1, 1}}}}
	picture := must(png.Decode(bytes.NewReader(saved(t, Document{Views: []View{{Figures: []Figure{f}}}}, "a.png"))))(t)
	size := picture.Bounds().Size()
	for y, want := range map[int]bool{size.Y / 4: true, 2 * size.Y / 3: false} {
		if red, _, blue, _ := picture.At(size.X/2, y).RGBA(); (red > blue) != want {
			t.Errorf("at %d of %d from the top, filled is not %t", y, size.Y, want)
		}
	}
}
