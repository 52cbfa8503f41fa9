package trace

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// export is a file as a tool writes it, with the values 1024, 3072 and 2048 bytes in
// slots of a second.
type export struct {
	format, text, note string
	opts               Options
}

func columnWhere(name string, conditions ...string) Options {
	return Options{Column: name, Where: conditions}
}

var toolExports = []export{
	{"web access log", `::1 - al [13/Mar/2024:10:00:00 +0100] "GET /a HTTP/1.1" 200 1024 "-" "x [1] y"
h:80 192.0.2.1 - - [13/Mar/2024:10:00:01 +0100] "GET /\" 2 HTTP/1.1" 200 3072
192.0.2.1 - - [13/Mar/2024:10:00:01 +0100] "-" 304 -
a stray "line
192.0.2.1 - - [13/Mar/2024:10:00:02 +0100] "GET / HTTP/1.1" 200 2048
192.0.2.1 - - [13/Mar/2024:10:00:03 +0100] "GET / HTTP/1.1" 200 1
`, "Skipped 1 line of other kinds, from line 4", Options{Slot: 1}},
	{"W3C access log", "#Version: 1.0\n#Fields: date time cs-method sc-status sc-bytes cs-bytes time-taken\n" +
		lines(4, func(i int) string {
			return fmt.Sprintf("2024-03-13 10:00:0%d GET 200 %d 9 %d", i, []int{1024, 3072, 2048, 1}[i], 7*i)
		}), "", Options{Slot: 1}},
	{"tcpdump text", `reading from file a.pcap, link-type EN10MB (Ethernet), snapshot length 96
23:59:59.000000 IP 192.0.2.1.443 > 192.0.2.2.5000: Flags [P.], seq 1:1025, ack 1, win 83, length 1024: HTTP
	0x0000:  4500 003c 90bf 4000 4006 abfa 7f00 0001  E..<..@.@...."..
00:00:00.100000 IP6 ::1.53 > ::1.5000: 7 1/0/0 A 192.0.2.9 (3072)
00:00:01.200000 IP 192.0.2.1.443 > 192.0.2.2.5000: tcp 2048
00:00:02.000000 ARP, Request who-has 192.0.2.1 tell 192.0.2.2, length 28
7 packets dropped by kernel
`, "tcpdump says 7 packets dropped", Options{Slot: 1}},
	{"tcpdump text", ` 00:00:00.000000 00:00:00:00:00:00 > 00:00:00:00:00:00, ethertype IPv4 (0x0800), length 1024: a.1 > b.2: UDP, length 982
 00:00:01.500000 00:00:00:00:00:00 > 00:00:00:00:00:00, ethertype IPv4 (0x0800), length 3072: a.1 > b.2: UDP, length 3030
 00:00:01.000000 00:00:00:00:00:00 > 00:00:00:00:00:00, ethertype IPv4 (0x0800), length 2048: a.1 > b.2: UDP, length 2006
 00:00:00.600000 00:00:00:00:00:00 > 00:00:00:00:00:00, ethertype IPv4 (0x0800), length 60: a.1 > b.2: UDP, length 18
`, "since the row before", Options{Slot: 1}},
	{"tshark text", `    1   0.000000    192.0.2.1 → 192.0.2.2    TCP 1024 48830 → 45101 [SYN] Seq=0 Len=0
    2   1.000020    192.0.2.1 → 192.0.2.2    TLSv1.2 3072 Application Data
    3   2.500000    192.0.2.1 → 192.0.2.2    UDP 2048 53 → 53 Len=2006
    4   3.000000    192.0.2.1 → 192.0.2.2    UDP 60 53 → 53 Len=18
`, "", Options{Slot: 1}},
	{"tshark statistics", `=============================
| IO Statistics             |
| Interval: 1 secs          |
| Interval | Frames | Bytes |
|---------------------------|
|  0 <> 1  |      1 |  1024 |
|  1 <> 2  |      4 |  3072 |
|  2 <> 3  |      2 |  2048 |
|  3 <> Dur|      1 |    60 |
=============================
`, "not whole", Options{}},
	{"iperf text", `[  3] local 192.0.2.1 port 5 connected with 192.0.2.2 port 5001
[ ID] Interval       Transfer     Bandwidth
[  3]  0.0- 1.0 sec  1.00 KBytes  8.192 Kbits/sec
[  3]  1.0- 2.0 sec  3.00 KBytes  3.00 KBytes/sec
[  3]  2.0- 3.0 sec  2.00 KBytes  16384 bits/sec
[  3]  0.0- 3.0 sec  6.00 KBytes  16.4 Kbits/sec
`, "1 summary row", Options{}},
	{"iperf text", `[SUM]   0.00-1.00   sec  9.00 KBytes  9.00 KBytes/sec    0   (omitted)
[  5]   0.00-1.00   sec   512 Bytes   512 Bytes/sec    0    981 KBytes
[SUM]   0.00-1.00   sec  1.00 KBytes  1.00 KBytes/sec    0
[SUM]   1.00-2.00   sec  3.00 KBytes  3.00 KBytes/sec    0
[SUM]   2.00-3.00   sec  2.00 KBytes  2.00 KBytes/sec    0
[SUM]   3.00-3.04   sec  1.00 KBytes  25.0 KBytes/sec    0
[SUM]   0.00-3.04   sec  7.00 KBytes  2.30 KBytes/sec    0   sender
`, "--where stream=SUM", Options{}},
	{"iperf CSV", `20240313100001,192.0.2.1,5001,192.0.2.2,4000,3,0.0-1.0,1024,8192
20240313100002,192.0.2.1,5001,192.0.2.2,4000,3,1.0-2.0,3072,24576
20240313100003,192.0.2.1,5001,192.0.2.2,4000,3,2.0-3.0,2048,16384
20240313100003,192.0.2.1,5001,192.0.2.2,4000,3,0.0-3.0,6144,16384
`, "1 summary row", Options{}},
	{"sar report", `Linux 6.1.0 (host) 	03/13/24 	_x86_64_	(2 CPU)

11:59:58 AM     CPU     %user     %idle
11:59:59 AM     all      1,00     99,00

11:59:58 AM   IFACE   rxpck/s    rxkB/s
11:59:59 AM      lo      0,00      0,00
11:59:59 AM    eth0      1,00      1,00
12:00:00 PM  LINUX RESTART	(2 CPU)
12:00:00 PM    eth0      4,00      3,0k
12:00:01 PM    eth0      2,00      2,00
Durchschn.:    eth0      2,33      2,00
`, "1 summary line", columnWhere("rxkB/s", "IFACE=eth0")},
	{"ifstat report", `  Time           eth0
HH:MM:SS   Kbps in  Kbps out
10:00:00      8.00      0.00
10:00:01     24.00       n/a
  Time           eth0
HH:MM:SS   Kbps in  Kbps out
10:00:02     16.00      0.00
`, "", columnWhere("eth0 in")},
	{"ns-2 trace", `+ 0.1 0 1 tcp 1024 ------- 0 0.0 2.0 0 0
r 0.2 0 1 tcp 1024 ------- 0 0.0 2.0 0 0
r 1.2 0 1 cbr 3072 ------- 1 0.0 2.0 1 1
v 1.5 eval {set sim_annotation {a}}
r 2.2 0 1 tcp 2048 ---A--- 0 0.0 2.0 2 2
r 3 0 1 tcp 40 ------- 0 0.0 2.0 3 3
`, "", Options{Slot: 1, Where: []string{"event=r"}}},
	{"ns-2 wireless trace", `M 0.0 0 (1, 2), (3, 4), 5
s 0.100000000 _0_ AGT  --- 0 cbr 1024 [0 0 0 0] ------- [0:0 1:0 32 0] [0] 0 0
s 0.100000000 _0_ RTR  --- 0 cbr 1044 [0 0 0 0] ------- [0:0 1:0 32 0] [0] 0 0
s 1.100000000 _0_ AGT  --- 1 cbr 3072 [0 0 0 0] ------- [0:0 1:0 32 0] [1] 0 0
s 2.100000000 _0_ AGT  --- 2 cbr 2048 [0 0 0 0] ------- [0:0 1:0 32 0] [2] 0 0
s 3.000000000 _0_ AGT  --- 3 cbr 1 [0 0 0 0] ------- [0:0 1:0 32 0] [3] 0 0
`, "", Options{Slot: 1, Where: []string{"layer=AGT"}}},
	{"ns-2 tagged trace", lines(4, func(i int) string {
		return fmt.Sprintf("s -t %d.0 -Hs 0 -Hd -2 -Ni 0 -Nl AGT -Nw --- -It cbr -Il %d -If 0", i, []int{1024, 3072, 2048, 1}[i])
	}), "", Options{Slot: 1}},
	{"ns-3 trace", `+ 0 /NodeList/0/DeviceList/1/$ns3::PointToPointNetDevice/TxQueue/Enqueue ns3::Ipv4Header (tos 0x0 length: 1024 10.1.1.1 > 10.1.1.2) ns3::UdpHeader (length: 1004 1 > 9)
r 0.1 /NodeList/1/DeviceList/0/$ns3::PointToPointNetDevice/MacRx ns3::Ipv4Header (tos 0x0 length: 1024 10.1.1.1 > 10.1.1.2)
+ 1.5 /NodeList/0/DeviceList/1/$ns3::PointToPointNetDevice/TxQueue/Enqueue ns3::Ipv6Header (Version 6 Payload Length 3032 Next Header 17)
+ 2 /NodeList/0/DeviceList/1/$ns3::PointToPointNetDevice/TxQueue/Enqueue Payload (size=2048)
+ 3 /NodeList/0/DeviceList/1/$ns3::PointToPointNetDevice/TxQueue/Enqueue Payload (size=1)
`, "", Options{Slot: 1, Where: []string{"event=+"}}},
}

var jsonExports = []export{
	{"Prometheus JSON", `{"status":"success","data":{"resultType":"matrix","result":[
{"metric":{"device":"lo","job":"n"},"values":[[1700000000,"1"],[1700000001,"1"]]},
{"metric":{"device":"eth0","job":"n"},"values":[[1700000000,"1024"],[1700000001,"3072"],[1700000002,"2048"],[1700000003,"NaN"]]}]}}`,
		"", Options{Where: []string{"device=eth0"}, Unit: "B/s"}},
	{"CloudWatch JSON", `{"Label":"NetworkIn","Datapoints":[{"Timestamp":"2024-03-13T10:00:01Z","Maximum":9,"Sum":3072,"Unit":"Bytes"},
{"Timestamp":"2024-03-13T10:00:00Z","Maximum":9,"Sum":1024,"Unit":"Bytes"},{"Timestamp":"2024-03-13T10:00:02Z","Maximum":9,"Sum":2048,"Unit":"Bytes"}]}`, "sorted", Options{}},
	{"CloudWatch JSON", `{"MetricDataResults":[{"Id":"m1","Timestamps":["2024-03-13T10:00:02Z","2024-03-13T10:00:01Z","2024-03-13T10:00:00Z"],
"Values":[2048,3072,1024],"StatusCode":"Complete"}],"Messages":[]}`, "reversed", Options{Unit: "B"}},
	{"iperf3 JSON", `{"start":{"connected":[{"socket":5}]},"intervals":[{"streams":[{"bytes":9}],"sum":{"start":0,"end":1,"bytes":9,"omitted":true}},
{"streams":[],"sum":{"start":0,"end":1.0001,"bytes":1024}},{"streams":[],"sum":{"start":1.0001,"end":2,"bytes":3072}},
{"streams":[],"sum":{"start":2,"end":3,"bytes":2048}}],"end":{"sum_sent":{"bytes":6144}}}`, "1 record that the tool omits", Options{}},
	{"iperf3 JSON", `{"event":"start","data":{"version":"3.17"}}` + "\n" + lines(3, func(i int) string {
		return fmt.Sprintf(`{"event":"interval","data":{"sum":{"start":%d,"end":%d,"bytes":%d,"bits_per_second":1}}}`,
			i, i+1, []int{1024, 3072, 2048}[i])
	}), "", Options{}},
	{"sadf JSON", `{"sysstat":{"hosts":[{"file-date":"2024-03-13","file-utc-time":"09:00:00","statistics":[` +
		strings.TrimSuffix(lines(3, func(i int) string {
			return fmt.Sprintf(`{"timestamp":{"date":"2024-03-13","time":"10:00:0%d"},"network":{"net-dev":[{"iface":"lo","rxkB":0},{"iface":"eth0","rxkB":%d}]}},`, i, []int{1, 3, 2}[i])
		}), ",\n") + `]}]}}`, "", where("iface=eth0")},
	{"JSON Lines", `{"ts":0,"http":{"bytes":1024},"ids":[1,2,3,4,5,6,7,8,9]}
{"msg":"started"}
{"http":{"bytes":3072},"ts":1}
{"ts":2,"http":{"bytes":2048}}
{"ts":3,"http":{"by`, "Skipped 1 record with no time", columnWhere("bytes")},
	{"JSON", `[{"t":0,"bytes":1024},{"t":1,"bytes":3072},{"t":2,"bytes":2048},{"t":3,"bytes":null}]`, "", Options{}},
	{"JSON", `[{"target":"a","datapoints":[[1024,1700000000],[3072,1700000001],[2048,1700000002]]}]`, "",
		Options{Unit: "B", TimeColumn: "2", Column: "1"}},
	{"JSON", `{"unit":"x","time":[0,1,2],"bytes":[1024,3072,2048]}`, "", Options{}},
	{"JSON", `{"in":[[0,1024],[1,3072],[2,2048]],"out":[[0,1],[1,1]]}`, "",
		Options{Where: []string{"list=in"}, Unit: "B", TimeColumn: "1"}},
	{"JSON Lines", "```json\n{\"t\":0,\"bytes\":1024,\"a\":\"\\\"#N,]\"} // first\n{\"t\":1,\"bytes\":3072,\"a\":-1e-3,}\n" +
		"{\"t\":2,\"bytes\":2048,\"a\":NaN}\n{\"t\":3,\"bytes\":-Infinity}\n```\n", "Skipped 3 comments", Options{}},
	{"JSON", "[1024,\n3072, 2048]", "", Options{Slot: 1, Unit: "B"}},
}

func TestExports(t *testing.T) {
	for _, e := range append(toolExports, jsonExports...) {
		for _, text := range []string{e.text, "\ufeff" + strings.ReplaceAll(e.text, "\n", "\r\n")} {
			s, err := Read(t.Context(), strings.NewReader(text), e.opts)
			if err != nil || s.Format != e.format || !s.Bytes {
				t.Errorf("%s %.30q: read as %q, bytes %v, %v", e.format, e.text, s.Format, s.Bytes, err)
				break
			}
			expect(t, e.text, s, 1, 1024, 3072, 2048)
			expectNote(t, s, e.note)
		}
		if opts := e.opts; opts.Where != nil {
			opts.Where = nil
			expectRefusal(t, e.text, opts, "--where")
		}
	}
}

const mrtgLog = `1700001373 99 99
1700001373 9 9 9 9
1700001073 9 9 9 9
1700001000 3 0 3 0
1700000700 2 0 2 0
1700000400 1 0 1 0
1700000100 0 0 0 0
1699999800 0 0 0 0
1699998000 7 7 7 7
1699996200 7 7 7 7
`

func TestMRTGKeepsItsFinestPart(t *testing.T) {
	s := read(t, mrtgLog, columnWhere("in"))
	expect(t, "MRTG", s, 300, 300, 600, 900)
	expectNote(t, s, "6 summary lines")
}

func TestJSONIsBounded(t *testing.T) {
	expectRefusal(t, strings.Repeat(`{"a":`, 100), Options{}, "nested more than")
	expectRefusal(t, strings.Repeat(`[`, 100_000), Options{}, "nested more than")
	expectRefusal(t, `[{"a":"`+strings.Repeat("x", 3<<20), Options{}, "more than 1 MB")
	expectRefusal(t, "{\"v\":1}\n{\"v\":2}\n{v:3}\n", Options{}, "damaged after 2 records")
	expect(t, "brackets in a log", read(t, "[10:00:00] 5\n[10:00:01] 7\n", Options{}), 1, 5, 7)
}

// workbook has a sheet of each name, with a title, a header and 30 rows a minute apart.
func workbook(t testing.TB, dateFormat string, sheets ...string) string {
	t.Helper()
	book := excelize.NewFile()
	style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &dateFormat})
	for k, sheet := range sheets {
		_, fault := book.NewSheet(sheet)
		err = errors.Join(err, fault, book.SetCellStr(sheet, "A1", "Uplink"), book.SetSheetRow(sheet, "A3", &[]string{"When", "In (kB)"}))
		for i := range 30 {
			cell := fmt.Sprint("A", 4+i)
			err = errors.Join(err, book.SetSheetRow(sheet, cell,
				&[]any{time.Date(2024, 3, 2, 23, 45+i, 0, 0, time.UTC), 1.234 * float64(k+1)}),
				book.SetCellStyle(sheet, cell, cell, style))
		}
	}
	file, fault := book.WriteToBuffer()
	if err := errors.Join(err, fault); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestWorkbooks(t *testing.T) {
	for _, dateFormat := range []string{"d/m/yy", "hh:mm", "yyyy-mm-dd hh:mm:ss"} {
		if s := read(t, workbook(t, dateFormat, "in"), Options{}); len(s.Values) != 30 || s.Slot != 60 ||
			s.Values[0] != 1234 || s.Format != "workbook" {
			t.Errorf("%s: got %+v", dateFormat, s)
		}
	}
	two := workbook(t, "hh:mm", "in", "out")
	expectRefusal(t, two, Options{}, `"in", "out" with --where sheet=`)
	if s := read(t, two, where("sheet=out")); s.Values[0] != 2468 {
		t.Errorf("got %v", s.Values)
	}
	expectRefusal(t, two[:len(two)/2], Options{}, "no whole .xlsx")
}

func TestWorkbookMayNotUnpackWithoutLimit(t *testing.T) {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: 1 << 30})
	if err := errors.Join(err, archive.Close()); err != nil {
		t.Fatal(err)
	}
	expectRefusal(t, file.String(), Options{}, "unpacks to more than 256 MB")
}
