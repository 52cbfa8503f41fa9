package trace

import (
	"fmt"
	"strings"
	"testing"
)

func where(conditions ...string) Options { return Options{Where: conditions} }

// Each file has a series a of 100 to 106, and a series b of ones.
func TestSeveralSeriesAreNeverMixedUnasked(t *testing.T) {
	const n = 20
	row := func(at int, series string, i int) string {
		if series == "b" {
			return fmt.Sprintf("%d,b,1", at)
		}
		return fmt.Sprintf("%d,a,%d", at, 100+i%7)
	}
	interleaved := func(offset int) string {
		return lines(n, func(i int) string { return row(30*i, "a", i) + "\n" + row(30*i+offset, "b", i) })
	}
	inTurn := lines(n, func(i int) string { return row(30*i, "a", i) }) + lines(n, func(i int) string { return row(30*i, "b", i) })
	for _, text := range []string{
		"time,iface,bytes\n" + interleaved(0), "time,site,bytes\n" + interleaved(0), "time,site,Mbps\n" + interleaved(1),
		"time,device,bytes\n" + interleaved(15),
		"time,site,bytes\n" + inTurn, interleaved(0), "time,Event Type,length\n" + interleaved(7), "time,queue,size\n" + interleaved(0),
	} {
		for _, kind := range []string{"", kindSeries} {
			expectRefusal(t, text, Options{Kind: kind}, `("a", "b"): keep one, as with --where`)
		}
		s := read(t, text, Options{Where: []string{"2=a"}, Unit: "B"})
		if len(s.Values) != n || s.Slot != 30 || s.Values[8] != 101 {
			t.Errorf("%.30q: %v in slots of %g", text, s.Values, s.Slot)
		}
		expectNote(t, s, "Kept 20 rows and left out 20")
	}
	for _, opts := range []Options{where("2=*"), where("2=a", "2=b")} {
		if s := read(t, inTurn+"0,total,9\n", opts); len(s.Values) != n || s.Values[0] != 101 {
			t.Errorf("%v: %v", opts.Where, s.Values)
		}
	}
	expectNote(t, read(t, "time,site,bytes\n"+interleaved(15), Options{}), "--where site=a")
	expectNote(t, read(t, "time,iface,bytes\n"+interleaved(0), Options{Kind: kindPackets, Slot: 30}), "--where iface=a")
}

func TestKeysOfOtherKinds(t *testing.T) {
	pairs := "time,h,p,v\n" + lines(40, func(i int) string { return fmt.Sprintf("%d,%c,%d,%d", i/4*10, 'a'+i%2, i/2%2, 7*i) })
	expectRefusal(t, pairs, Options{Column: "v"}, "column h")
	expectRefusal(t, pairs, Options{Column: "v", Where: []string{"h=a"}}, "column p")
	if s := read(t, pairs, where("h=a", "p=1")); len(s.Values) != 10 || s.Values[1] != 42 {
		t.Errorf("got %v", s.Values)
	}
	expectRefusal(t, "eth0,5\nlo,0\neth0,7\nlo,0\n", Options{}, "--where 1=eth0")

	// The second series starts beyond the rows that show the layout.
	late := "time,ifIndex,bytes\n" + lines(2400, func(i int) string { return fmt.Sprintf("%d,%d,%d", i%1200, 1+i/1200, i) })
	expectRefusal(t, late, Options{}, "--where ifIndex=2")
	if s := read(t, late, where("ifindex=2")); len(s.Values) != 1200 || s.Values[0] != 1200 {
		t.Errorf("got %d values", len(s.Values))
	}
	expectRefusal(t, late, where("ifIndex=3"), `matches no row: column ifIndex has "1", "2"`)
	expectRefusal(t, late, where("port=3"), "not in the file")
	expectRefusal(t, late, where("eth0"), "COLUMN=VALUE")
}

func TestLabelsAreNoSeries(t *testing.T) {
	for name, label := range map[string]func(i int) string{
		"status": func(i int) string { return map[bool]string{true: "warn", false: "ok"}[i > 20 && i < 40] },
		"type":   func(i int) string { return string("IBBPBBPBB"[i%9]) },
		"event":  func(i int) string { return map[int]string{7: "reboot", 9: "reboot", 30: "test", 31: "test"}[i] },
		"minute": func(i int) string { return fmt.Sprint(i % 6 * 10) },
	} {
		s := read(t, "time,"+name+",bytes\n"+lines(90, func(i int) string {
			return fmt.Sprintf("%d,%s,%d", 600*i, label(i), i%7)
		}), Options{})
		if len(s.Values) != 90 || strings.Contains(fmt.Sprint(s.Notes), "--where") {
			t.Errorf("%s: %d slots, %q", name, len(s.Values), s.Notes)
		}
	}
	steady := "time,protocol,bytes\n" + lines(40, func(i int) string { return fmt.Sprintf("0.%02d0,udp,100\n0.%02d1,tcp,10", i, i) })
	expect(t, "two protocols", read(t, steady, Options{Slot: 0.1}), 0.1, 1100, 1100, 1100)
}

func TestRowsNeverVanish(t *testing.T) {
	for _, c := range []struct{ text, note string }{
		{"note,bytes\n#3 uplink,5\nx,7\n%busy,3\n# a remark\n", "Read 2 rows as data"},
		{"#3 uplink,5\nx,7\ny,3\n", "Read 1 row as data"},
		{"port,bytes\n#1,5\n#2,7\n#3,3\n", ""},
		{"%util,bytes\n1,5\n9,7\n4,3\n", ""},
		{"# model = x\nbytes\n5\n#9\n7\n3\n", "Skipped 2 comment lines"},
		{"Report\n\"\"\nbytes\n5\n7\n3\n", "Skipped 2 lines above"},
		{"bytes\n5\n\n7\n \n3\n\n", "Skipped 2 empty lines"},
		{"note,bytes\nkeep-alive;,5\na;1,7\nb;,3\n", ""},
		{"#Software: x\n#Fields: c-ip sc-bytes\n#Date: today\na 5\nb 7\nc 3\n", "Skipped 2 comment lines"},
	} {
		s := read(t, c.text, Options{})
		expect(t, c.text, s, 0, 5, 7, 3)
		expectNote(t, s, c.note)
	}
	s := read(t, "bytes\n5\n\"\"\n3\n", Options{})
	expect(t, "quoted", s, 0, 5, 4, 3)
	if s.Missing != 1 {
		t.Errorf("%d missing", s.Missing)
	}
	// A line of text among rows that start with a label is no header.
	expectRefusal(t, "host,v\n"+lines(30, func(int) string { return "a,1" })+"a,oops\na,1\na,2\na,3\n", Options{}, "line 32")
}
