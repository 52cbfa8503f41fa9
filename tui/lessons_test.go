package tui

import (
	"cmp"
	"math/bits"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

// instruction matches what a lesson's "Try" may ask for: "press K", "press the K key",
// either of them "twice" or "N times", "hold K" and "type TEXT".
var instruction = regexp.MustCompile(`(?i)\b(press|hold|type) (?:the (\S) key|(\S+?))( twice| \d+ times)?[.,:]?(?: |$)`)

// keysOf reads a "Try" to the letter, as far as any key that leaves the step.
func keysOf(tb testing.TB, try string) (pressed []string) {
	tb.Helper()
	const repeatsWhileHeld = 30
	arrows := map[string]string{"←": "left", "→": "right", "↑": "up", "↓": "down"}
	for _, match := range instruction.FindAllStringSubmatch(try, -1) {
		key, times := match[2]+match[3], 1
		if _, named := namedKeys[key]; !named && len([]rune(key)) > 1 && !strings.EqualFold(match[1], "type") {
			tb.Fatalf("%q reads as an instruction, but %q is no key", match[0], key)
		}
		switch count := strings.Fields(match[4]); {
		case key == "]":
			return pressed
		case strings.EqualFold(match[1], "hold"):
			times = repeatsWhileHeld
		case len(count) == 1:
			times = 2
		case len(count) == 2:
			times, _ = strconv.Atoi(count[0]) // the pattern takes only digits
		}
		for range times {
			pressed = append(pressed, cmp.Or(arrows[key], key))
		}
	}
	return pressed
}

// sights are what a step shows at 80×24, before its "Try" and after it, each parted by " | ".
type sights struct{ before, after string }

var lessonSights = map[string][]sights{
	"lesson-queue": {
		{"Slot by slot | ████", "Seed 2"},
		{"Typical paths | Service μ 11", "Service μ 10.75"},
		{"above 20 in about 1 slot of 24", "P(Q > 22) | × lower"},
		{"1 slot of 39,000 | done", "at H 0.5 | × higher"},
	},
	"lesson-similar": {
		{"Slot by slot | Means of 256 slots", "Seed 2"},
		{"Slot by slot | Means of 256 slots", "Hurst H 0.6"},
		{"fgn, slope −0.20 | no memory, slope −1", "fgn, slope −0.40"},
		{"onoff, slope −0.4", "onoff, slope −0.99"},
		{"7.8% | done", "e-18 | × lower"},
	},
	"lesson-crude": {
		{"done: 20,000 replications", "at seed 1"},
		{"done: 20,000 replications", "at seed"},
		{"< 1.9e-04 | done", "done: 50,000 replications | No overflow"},
		{"Paths that overflow | k*", "Seed 2"},
		{"done: 2,000 replications", "× lower | done"},
	},
	"lesson-bias": {
		{"done", "Bias 0.5 | before:"},
		{"Normalised variance against Bias | done", "The form now has Bias"},
		{"95% [ | done", "Seed 6 | 95% ["},
		{"▼ Bias 1 | done", "▼ Bias 3 | ! "},
	},
	"lesson-buffers": {
		{"▼ Buffer b 10", "▼ Buffer b 12"},
		{"▼ Buffer b 10, H 0.7", "▼ Buffer b 80, H 0.9"},
		{"P(Q > 261)", "Solved for the buffer | 1e-09"},
		{"▼ Service μ 1", "The form now has Service μ 2.75"},
	},
	"lesson-loss": {
		{"1 slot of 24 | overflowing", "Seed 2"},
		{"1 slot of 9 | done", "Drop at 100 | in about 1 slot of 2"},
		{"e-03 | done", "Loss no | now 26× higher"},
		{"▼ Buffer b 20, loss yes", "▼ Buffer b 20, loss no"},
	},
	"lesson-multiplexing": {
		{"Load 0.5 | done", "P(Q > 2 × 10) | × lower"},
		{"▼ Sources n 1", "▼ Sources n 2"},
		{"▼ Sources n 1", "Hurst H 0.9 | done"},
		{"Load 0.887 | Buffer b 10 each | done", "at n 100 | × higher"},
	},
	"lesson-video": {
		{"Slot by slot | synthetic-video", "Sources n 20"},
		{"mean rate | peak rate | ▼ Sources n 5 | source 15.9", "▼ Sources n 100 | source 4.7"},
		{"sources = 38", "for P(Q > b) ≤ 1e-09 | With 3"},
		{"Who causes the overflow | fgn H 0.85: 5", "Sigma σ 5 Mbit/s | synthetic-video: 8"},
	},
	"lesson-burstiest": {
		{"▼ Buffer b 20, components 0.5:2", "▼ Buffer b 20, components 0.9:0.4"},
		{"mfbm, slope −0.34", "mfbm, slope −0.6"},
		{"▼ Buffer b 1000, components 0.9:0.4,0.5:2", "▼ Buffer b 1000, components 0.9:0.4 "},
		{"e-11 | done", "Components 0.9:0.2,0.5:2 | e-40 | × lower"},
	},
	"lesson-tails": {
		{"sources on | Paths that overflow", "Scenario"},
		{"twisted | plain", "Buffer b 4 each"},
		{"twisted | plain", "On law weibull"},
		{"▼ Buffer b 3, on pareto", "▼ Buffer b 3, on geometric"},
	},
	"lesson-splitting": {
		{"Queue-length distribution | done", "done: 500 replications"},
		{"Queue-length distribution | less time than crude | done", "Bias 0.5 | before:"},
		{"! A few weights | done", "at splitting | done"},
	},
	"lesson-dbaf": {
		{"ξ(t) | ξ peaks at 84.8", "Hurst H 0.82"},
		{"Queue under its DBAF | Allocation: mean 6", "Queue under its DBAF"},
		{"the queue 0.04 | * The bound δ = 0.01", "hold peak"},
		{"the queue 1. | Allocation: mean 2", "Delta δ 1e-04 | Allocation: mean 41"},
	},
	"lesson-priority": {
		{"delay = 1.4", "delay = 2.5 | if first-come"},
		{"delay = 2.5 | if first-come", "Hurst H 0.9 | if first-come"},
		{"if first-come | fgn H 0.9", "Service μ 110 Mbit/s | if first-come"},
	},
	"lesson-sizing": {
		{"e-05 | done", "× lower"},
		{"e-06 | done", "Solved for the service | 107.9 Mbit/s | 105.5 Mbit/s"},
		{"service = 107. | Service against buffer", "buffer = 1.2"},
		{"▼ Hurst H 0.8", "Hurst H 0.85 | Solved for the service"},
	},
}

func TestEveryTryWorksToTheLetter(t *testing.T) {
	if testing.Short() {
		t.Skip("it simulates")
	}
	all, err := presets.List()
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range all {
		for i, step := range p.Setup.Steps {
			t.Run(p.Name+"/"+strconv.Itoa(i+1), func(t *testing.T) {
				if len(lessonSights[p.Name]) != len(p.Setup.Steps) {
					t.Fatal("lessonSights does not say what each step shows")
				}
				u := newUserOf(t, p.Name)
				u.press(strings.Repeat("]", i))
				u.follow(step, lessonSights[p.Name][i])
			})
		}
	}
}

func (u user) follow(step sim.Step, want sights) {
	u.tb.Helper()
	if u.scenario() != step.Setup.Scenario || u.form.Selected().Key != step.Select {
		u.tb.Fatalf("the step should select %q in its own scenario:\n%s", step.Select, u.View())
	}
	if u.session.screenName() == "estimate" {
		u.settle()
	}
	u.see(append(strings.Split(want.before, " | "), step.Text, step.Try)...)
	pressed := keysOf(u.tb, step.Try)
	if len(pressed) == 0 {
		u.tb.Fatalf("%q names no key", step.Try)
	}
	u.press(pressed...)
	u.see(strings.Split(want.after, " | ")...)
	if u.form.Editing() {
		u.tb.Errorf("a value is still being typed:\n%s", u.View())
	}
}

func TestInTheFirstLessonTheQueueGrowsAgainstAStillAxis(t *testing.T) {
	u := newUserOf(t, "lesson-queue")
	picture := func(service string) (labels []string, dots int) {
		u.see("Service μ " + service + " ")
		u.await("the paths", func() bool {
			_, fresh := u.screen().Document()
			return fresh
		})
		view := u.View()
		for _, glyph := range view {
			if glyph&^0xff == '\u2800' {
				dots += bits.OnesCount8(uint8(glyph))
			}
		}
		return regexp.MustCompile(`\d+ ┤`).FindAllString(view, -1), dots
	}
	u.press("]")
	axis, before := picture("11")
	u.press("left", "left", "left", "left", "left")
	axisAfter, after := picture("10.75")
	if len(axis) == 0 || !slices.Equal(axis, axisAfter) || after < before*5/4 {
		t.Errorf("%d dots against %q became %d against %q", before, axis, after, axisAfter)
	}
}
