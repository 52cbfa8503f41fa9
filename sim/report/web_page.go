package report

// A sizing as one web page, for a reader who has neither burstlab nor its manual.

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"sync"

	"github.com/burstlab/burstlab/sim"
)

// PageExtension ends the name of a file that [Document.Save] writes as a web page.
// It takes that only for a document from [SizePage].
const PageExtension = ".html"

//go:embed web_page.html
var pageSource string

var pageTemplate = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(pageSource)) })

// Background is what a web page says beyond the sizing itself.
type Background struct {
	Reading *sim.Reading // of the trace, if there is one
	Target  string       // as it was typed
	Grown   []sim.Sizing // the same question at some rates of growth, rising
	Command string       // that repeats the sizing
}

// SizePage is [Size], for a document that can also be saved as a web page.
func SizePage(z sim.Sizing, b Background) Document {
	d := Size(z)
	d.writePage = func(out io.Writer) error {
		return pageTemplate().Execute(out, sizingWords{Sizing: z, modelName: "model"}.webPage(b))
	}
	return d
}

// webPage is what the template lays out. All of it is plain text, which the template escapes.
type webPage struct {
	Title, Question        string
	Answers                []webAnswer
	Warnings, Notes        []string
	Asked, Recording       []Fact
	Growth, Levels, Delays [][]string // a heading, and then rows
	Charts                 []webChart
	Command, Version       string
}

type webAnswer struct{ Label, Value, Sentence string }

func (w sizingWords) webPage(b Background) webPage {
	p := webPage{
		Title: "Sizing a link", Question: w.question(), Answers: w.answers(), Warnings: w.Warnings, Notes: w.plainNotes(),
		Asked: w.asked(b.Target), Growth: growthTable(b.Grown), Levels: LevelTable(w.Sizing), Delays: w.delays(), Charts: w.webCharts(),
		Command: b.Command, Version: w.Version,
	}
	if b.Reading != nil {
		p.Title, p.Recording = "Sizing a link for "+b.Reading.Name, recordingFacts(*b.Reading, w.Scenario)
	}
	return p
}

// question words what was asked, such as "What service does the link need, so that …?"
func (w sizingWords) question() string {
	switch {
	case w.Solve == "sources":
		return "How many sources fit on the link, so that " + w.outcome() + "?"
	case w.Solve == "service":
		return "How fast must the link be, so that " + w.outcome() + "?"
	case w.Solve == "delay":
		return "How long does work wait on the link, in all but " + w.Target.Text(-1) + " of the time?"
	case w.Scenario.Loss:
		return "How large must the buffer be, to lose at most " + w.Target.Text(-1) + " of the work?"
	}
	return "How large must the buffer be, to hold the queue in all but " + w.Target.Text(-1) + " of the time?"
}

func (w sizingWords) answers() []webAnswer {
	switch {
	case !w.Value.Exists():
		return []webAnswer{{"Answer", "None", w.headline() + "."}}
	case !w.fromRecording():
		return []webAnswer{{"The model needs", w.value(w.Value), w.sentence()}}
	}
	need := webAnswer{"Traffic like the recording", w.value(w.Value), w.sentence()}
	if !w.Plan.Exists() {
		return []webAnswer{need, {"Plan for", "No plan", "The doubts below say why."}}
	}
	return []webAnswer{need, {"Plan for", w.value(w.Plan), w.advice()}}
}

func (w sizingWords) plainNotes() (notes []string) {
	if w.Plan.Exists() {
		notes = append(notes, w.planLimits("growth"))
	}
	if w.Trace != nil && w.Trace.DecadesBeyond >= sameDecades {
		notes = append(notes, fmt.Sprintf("The target is %s rarer than anything that the recording can show, "+
			"so a model of the recording extends it.", Times(sim.Pow10(w.Trace.DecadesBeyond))))
	}
	return append(notes, w.Notes...)
}

// asked lists the parts of the link that were given.
func (w sizingWords) asked(target string) []Fact {
	s := w.Scenario
	facts := []Fact{{"find", "the " + w.Solve}, {"target", target}}
	level := "buffer"
	if asksDelay(s) {
		level = "delay"
	}
	keys := []string{"service", level, "sources", "growth"}
	if w.Solve == "buffer" || w.Solve == "delay" {
		keys = slices.Delete(keys, 1, 2)
	}
	defaults, _ := sim.Default(s.Model) // the sizing has checked the model
	for _, p := range sim.Parameters() {
		switchedOn := slices.Contains(switchKeys, p.Key) && p.Key != "slot" && p.Text(s) != p.Text(defaults)
		if p.Key != w.Solve && (slices.Contains(keys, p.Key) || switchedOn) {
			facts = append(facts, Fact{p.Key, p.Show(s)})
		}
	}
	return facts
}

func recordingFacts(r sim.Reading, s sim.Scenario) []Fact {
	span := Count(int64(r.Samples)) + " slots"
	if s.Slot > 0 {
		span = s.ShowSlots(float64(r.Samples)) + ", in " + span + " of " + s.ShowSlots(1)
	}
	facts := []Fact{{"file", r.Name}, {"column", Printable(r.Column)}, {"span", span}, {"mean", s.ShowRate(r.Mean)}}
	for _, note := range r.Notes {
		facts = append(facts, Fact{"note", note})
	}
	return facts
}

func growthTable(grown []sim.Sizing) [][]string {
	if len(grown) == 0 {
		return nil
	}
	hasPlan := slices.ContainsFunc(grown, func(z sim.Sizing) bool { return len(z.Parts) > 0 })
	table := [][]string{{"growth", grown[0].Solve}}
	if hasPlan {
		table[0] = []string{"growth", grown[0].Solve + " for such traffic", "plan for"}
	}
	for _, z := range grown {
		cell := func(x sim.Number) string {
			if !x.Exists() {
				return "out of reach"
			}
			return sizingWords{Sizing: z}.value(x)
		}
		row := []string{show(z.Scenario, "growth"), cell(z.Value), cell(z.Plan)}
		table = append(table, row[:len(table[0])])
	}
	return table
}

func (w sizingWords) webCharts() (charts []webChart) {
	if len(w.Outline) > 0 {
		charts = append(charts, newWebChart(w.outlineFigure(),
			"The traffic as it was recorded, with its mean and its busiest slot in each short stretch."))
	}
	if len(w.Parts) > 0 {
		charts = append(charts, newWebChart(w.partsFigure(), fmt.Sprintf("The recording in %d parts, each replayed by itself "+
			"for the service that meets the target. The more they differ, the more headroom the plan has.", len(w.Parts))))
	}
	if len(w.Curve) > 0 {
		// Behind another class, a buffer says nothing of the delay.
		againstDelay := asksDelay(w.Solved) || (!w.Scenario.Loss && w.Scenario.FirstCome())
		f, caption := w.curve(againstDelay), "The longer that work may wait, the slower the link may be."
		f.Title = "Service against delay"
		if !againstDelay {
			f.Title, caption = "Service against buffer", "The larger the buffer, the slower the link may be."
		}
		if slices.ContainsFunc(f.Rules, func(r Rule) bool { return r.Vertical }) {
			caption += " For delays under one slot of the recording, the curves are only a floor."
		}
		charts = append(charts, newWebChart(f, caption))
	}
	return charts
}
