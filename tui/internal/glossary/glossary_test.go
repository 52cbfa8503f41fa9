package glossary

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

var update = flag.Bool("update", false, "write docs/glossary.md from the terms")

func page() string {
	var text strings.Builder
	text.WriteString("# Glossary\n\nIn the [workbench](workbench.md), `g` lists these terms, and first those on the screen.\n")
	escape := strings.NewReplacer("*", `\*`)
	for _, topic := range topics {
		fmt.Fprintf(&text, "\n## %s\n\n| Term | Meaning |\n| --- | --- |\n", topic.title)
		for _, t := range topic.terms {
			fmt.Fprintf(&text, "| %s | %s |\n", escape.Replace(t.Name), escape.Replace(t.Meaning))
		}
	}
	return text.String()
}

func TestTheManualHasTheSameGlossary(t *testing.T) {
	const path = "../../../docs/glossary.md"
	if *update {
		if err := os.WriteFile(path, []byte(page()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || strings.ReplaceAll(string(got), "\r\n", "\n") != page() {
		t.Errorf("docs/glossary.md differs from terms.go (%v): edit terms.go, and run go generate ./tui/...", err)
	}
}

func found(text string, spell func(string) string) (names []string) {
	terms, count := Sorted(text, spell)
	for _, t := range terms[:count] {
		names = append(names, t.Name)
	}
	return names
}

func TestEveryModelEstimatorAndMainKnobIsExplained(t *testing.T) {
	for _, key := range []string{"model", "estimator", "hurst", "service", "buffer", "sources", "bias", "horizon",
		"drop-at", "epsilon", "delta"} {
		p, err := sim.FindParameter(key)
		if err != nil {
			t.Fatal(err)
		}
		words := p.Choices()
		if len(words) == 0 {
			words = []string{p.Label}
		}
		for _, word := range words {
			if len(found(word, strings.Clone)) == 0 {
				t.Errorf("no term explains %q", word)
			}
		}
	}
}

func TestTermsAreFoundAsWholeWords(t *testing.T) {
	const text = "│ k* 117 Slots│m* 0.2 under ξ; overloaded workbench"
	want := []string{"slot", "k*", "m*", "DBAF"}
	if got := found(text, strings.Clone); !slices.Equal(got, want) {
		t.Errorf("found %q, want %q", got, want)
	}
	if got := found(report.ASCII(text), report.ASCII); !slices.Equal(got, want) {
		t.Errorf("in ASCII found %q, want %q", got, want)
	}
}
