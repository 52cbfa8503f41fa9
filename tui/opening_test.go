package tui

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
)

// writeRows saves a header and 128 rows in the working directory.
func writeRows(t *testing.T, name, header string, row func(i, noise int) string) (text string) {
	t.Helper()
	t.Chdir(t.TempDir())
	text = header
	for i := range 128 {
		text += row(i, (i*i*7+i/3)%11-5) + "\n"
	}
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return text
}

func TestAQuestionIsAskedWithTheMeanInView(t *testing.T) {
	text := writeRows(t, "two.csv", "time,iface,rx_bytes,tx_bytes\n", func(i, noise int) string {
		return fmt.Sprintf("%d,eth0,%d,%d\n%[1]d,eth1,%[4]d,%[5]d", i, 125000+noise, 250000+noise, 375000+noise, 500000+noise)
	})
	u := newUser(t)
	u.press("o", "two.csv --model fgn", "enter")
	u.see("How to read two.csv", "3›rx_bytes", "eth1", "Next to settle: the file holds several series")
	u.press("down", "enter")
	u.see("iface=eth0", "Mean 2 Mbit/s, in 128 slots of 1 s")
	u.press("esc", "up", "enter")
	u.see("Mean 1 Mbit/s")
	u.press("down")
	u.see("Mean 3 Mbit/s")
	u.press("tab", "1.5s")
	u.see("not a whole number of rows")
	u.press("enter", "backspace", "backspace", "backspace", "backspace", "2s")
	u.see("in 64 slots of 2 s")
	u.press("enter")
	u.see("[8 Size]")
	if got := strings.Join(u.session.Arguments, " "); got != "two.csv --slot 2s --column 3 --where iface=eth1" {
		t.Errorf("the trace is read again by %s", got)
	}

	u.press("1")
	u.await("a result", func() bool { _, has := u.screen().Document(); return has })
	u.press("e", "two.csv", "enter")
	u.see("would be lost")
	if kept, _ := os.ReadFile("two.csv"); string(kept) != text {
		t.Error("the export replaced the trace")
	}
}

func TestBareNumbersAreAskedForTheirSlotAndUnit(t *testing.T) {
	writeRows(t, "bare.txt", "", func(_, noise int) string { return fmt.Sprint(50000 + noise) })
	u := newUser(t)
	u.press("o", "bare.txt --model fgn", "enter")
	u.see("has no times", "49995", "enter skip")
	u.press("25fps", "tab", "bytes")
	u.see("Mean 10 Mbit/s, in 128 slots of 40 ms", "enter open")
	u.press("enter")
	u.see("[8 Size]")
	if s := u.scenario(); s.Slot != 40*time.Millisecond || s.Unit != "bytes" {
		t.Errorf("got %v", s.Flags())
	}
}
