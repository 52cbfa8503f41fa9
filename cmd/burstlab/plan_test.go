package main

import (
	"encoding/json"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

type planned struct {
	Target, Value, Plan, Headroom float64
	Notes                         []string
	Codes                         []string `json:"warning_codes"`
}

func planOf(t *testing.T, words string) (z planned) {
	t.Helper()
	if err := json.Unmarshal([]byte(succeed(t, "", "size --json "+words)), &z); err != nil {
		t.Fatal(err)
	}
	return z
}

func TestATargetIsReadAsItWasMeant(t *testing.T) {
	for target, want := range map[string]float64{"99.99%": 1e-4, "90%": 0.1, "99.9999999999%": 1e-12, "1%": 0.01,
		"0.5": 0.5, "0.9999": 0.9999, "60%": 0.6} {
		z := planOf(t, "--hurst 0.5 --service 0.1 --precision 0.2 --target "+target)
		noted, warned := strings.Contains(strings.Join(z.Notes, ""), "must be fine"), slices.Contains(z.Codes, "target_above_half")
		if z.Target != want || noted != strings.HasPrefix(target, "9") || warned != (want > 0.5) {
			t.Errorf("%s: got %+v", target, z)
		}
	}
}

func TestABareNumberThatMayBeASlipIsReadBack(t *testing.T) {
	const link = "theory --slot 10ms --mean 8Mbit/s --horizon 9 "
	for flags, want := range map[string]string{
		"--sigma 1kB --service 100M":                                       "80 Gbit/s",
		"--sigma 1kB --load 0.5 --delay 20":                                "or 200 ms",
		"--sigma 1kB --load 0.5 --growth 30":                               "31 times",
		"--load 0.5":                                                       "without --sigma",
		"--sigma 1kB --service 100Mbit/s --delay 20ms --growth 300%":       "",
		"--sigma 1kB --service 125kB --delay 2slots --growth 0.3 --seed 5": "",
	} {
		o := invoke(t.Context(), "", link+flags)
		if o.status != 0 || !strings.Contains(o.stderr, want) || (want == "") != (o.stderr == "") {
			t.Errorf("%s: status %d, and the remarks %q", flags, o.status, o.stderr)
		}
	}
}

func TestAReplaysLoadCountsGrowth(t *testing.T) {
	inFolderWithTrace(t)
	if text := succeed(t, "", "replay trace.txt --growth 30% --load 0.9"); !strings.Contains(text, "a load of 0.9\n") {
		t.Errorf("got %s", text)
	}
}

func TestOnlyUnboundedLevelsGetATableOfDelays(t *testing.T) {
	const link = "size --mean 5000 --sigma 2000 --load 0.8 --json --solve service --target 1e-3 --precision 0.3 --ahead=--mean=3000 "
	for flags, want := range map[string]bool{"--buffer 9kB": true, "--buffer 9kB --loss": false} {
		var z struct{ Levels []json.RawMessage }
		if err := json.Unmarshal([]byte(succeed(t, "", link+flags)), &z); err != nil || (len(z.Levels) == 2) != want {
			t.Errorf("%s: %d levels, and %v", flags, len(z.Levels), err)
		}
	}
}

func TestADelayBelowTheSlotIsOnlyAFloor(t *testing.T) {
	inFolderWithTrace(t)
	const link = "trace.txt --unit bytes --model fgn --target 1e-3 "
	text := succeed(t, "", "size "+link+"--slot 5min --delay 20ms")
	if !strings.Contains(text, "needs at least") || !strings.Contains(text, "--slot 5ms") || strings.Contains(text, "a day") {
		t.Errorf("got %s", text)
	}
	for flags, want := range map[string]bool{"--slot 5min --buffer 1kB": true, "--slot 10ms --delay 10ms": false} {
		if z := planOf(t, link+flags); slices.Contains(z.Codes, "delay_below_slot") != want {
			t.Errorf("%s: got %v", flags, z.Codes)
		}
	}
}

func TestNegativeTrafficIsSizedAsPositive(t *testing.T) {
	inFolderWithTrace(t)
	text, err := os.ReadFile("trace.txt")
	if err == nil {
		err = os.WriteFile("out.txt", regexp.MustCompile(`(?m)^\d`).ReplaceAll(text, []byte("-$0")), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	const question = " --model trace --delay 2 --target 1e-2"
	got, want := planOf(t, "out.txt"+question), planOf(t, "trace.txt"+question)
	if got.Value != want.Value || got.Plan != want.Plan || math.Abs(got.Plan/got.Value-1-got.Headroom) > 1e-9 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestThePageStandsAloneAndKeepsNamesAsText(t *testing.T) {
	inFolderWithTrace(t)
	const name = "a&b'.txt"
	if err := os.Rename("trace.txt", name); err != nil {
		t.Fatal(err)
	}
	text := succeed(t, "", "size "+name+" --slot 10ms --unit bytes --delay 20ms --target 99.9% --growth 30% --out link.html")
	page, err := os.ReadFile("link.html")
	numbers := regexp.MustCompile(`= (\S+ Mbit/s) .*plan for (\S+ Mbit/s)`).FindStringSubmatch(text)
	if err != nil || numbers == nil {
		t.Fatalf("got %s, %v", text, err)
	}
	for _, want := range []string{
		"a&amp;b&#39;.txt", "6 s, in 600 slots of 10 ms", "<td>99.9%</td>",
		"<td>30%</td><td>" + numbers[1] + "</td><td>" + numbers[2], "<td>100%</td>",
		"The recording", "Service against delay", "growth beyond 30%", "--target 99.9%",
	} {
		if !strings.Contains(string(page), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if found := regexp.MustCompile(`a&b|<script|https?:|src=|href=|copula model|NaN|ZgotmplZ`).Find(page); found != nil {
		t.Errorf("the page has %q", found)
	}
}
