package trace

import (
	"fmt"
	"strings"
	"testing"
)

// Each name heads values of 6 a minute apart, which are so many bytes a slot.
func TestUnitsInNames(t *testing.T) {
	for perSlot, names := range map[float64][]string{
		6: {"bytes", "ifHCInOctets", "ibyt", "In/Out bytes", "bytes per slot", "BytesPerMinute",
			"bytes/min", "Traffic (B/min)", "rxbytes", "10Gbps uplink bytes", "GigabitEthernet0/1 InOctets"},
		360: {"bytes_sec", "eth_in_bytes_sec", "Bytes Received/sec", "bytes_in_per_second", "bytespersec",
			"B/s", "BytesSec", "octets-per-s", "Bytes/Second", `\\pc\Adapter(1Gb [kB])\Bytes Total/sec`},
		45:        {"bits_s", "bps", "avg_bps", "rx_bits_per_sec", "bit/s", "bitsPerSecond", "rxbps"},
		45e3:      {"kbit_s", "Kbps in", "in (kb/s)", "bytes_kbps"},
		45e6:      {"Mbit/s", "Mb/s", "Bandwidth (Mbit)", "Throughput [Mbps]", "In （Mbit/s）", "Megabits/Second"},
		360e3:     {"kB/s", "in_kBps", "KBytes/sec"},
		360 << 10: {"rxkB/s", "KiB/s", "txKiBps"},
		0.1:       {"bytes_per_hour", "bytes_hour"},
		3600:      {"Bytes/100 ms"},
		1.2:       {"bytes_per_5min"},
	} {
		for _, name := range names {
			s := read(t, fmt.Sprintf("time,%s\n0,6\n60,6\n", name), Options{})
			expect(t, name, s, 60, perSlot, perSlot)
			if !s.Bytes {
				t.Errorf("%s: not bytes", name)
			}
		}
	}
}

func TestCountsAreNotBytes(t *testing.T) {
	for name, perSlot := range map[string]float64{
		"requests": 6, "tokens": 6, "bytes per packet": 6, "64-bit count": 6, "latency_s": 6,
		"rxpck/s": 360, "requests_per_second": 360, "qps": 360, "pkts_sec": 360, "RequestsPerMinute": 6,
	} {
		s := read(t, fmt.Sprintf("time,%s\n0,6\n60,6\n", name), Options{})
		expect(t, name, s, 60, perSlot, perSlot)
		if s.Bytes {
			t.Errorf("%s: taken for bytes", name)
		}
	}
	for name, bytes := range map[string]bool{"Tokens": false, "input_length": false, "batch_size": false,
		"requests": false, "frame.len": true, "size": true} {
		s := read(t, "time,"+name+"\n0.1,64\n0.13,1500\n0.7,64\n0.9,64\n", Options{})
		if s.Bytes != bytes || strings.Contains(fmt.Sprint(s.Notes), "bytes") != bytes {
			t.Errorf("%s: bytes is %v, with %q", name, s.Bytes, s.Notes)
		}
	}
}

func TestUnsettledNamesGetANote(t *testing.T) {
	for _, name := range []string{"bitrate", "DL_bitrate", "Bandwidth (Mbit)", "byte_rate", "throughput",
		"bytes_min", "bytes_5m", "traffic_mb"} {
		text := fmt.Sprintf("time,%s\n0,6\n60,6\n", name)
		expectNote(t, read(t, text, Options{}), "--unit settles it")
		settled := read(t, text, Options{Unit: "MB/min"})
		expect(t, name, settled, 60, 6e6, 6e6)
		if strings.Contains(fmt.Sprint(settled.Notes), "settles") {
			t.Errorf("%s: %q", name, settled.Notes)
		}
	}
}

func TestUnitsInOtherColumns(t *testing.T) {
	expect(t, "a column", read(t, "time,v,unit\n0,6,kB/s\n60,6,MB/s\n", Options{}), 60, 360e3, 360e6)
	long := "time,metric,v\n0,bits_sec,6\n0,errors,1\n60,bits_sec,6\n60,errors,0\n"
	expect(t, "a kept value", read(t, long, Options{Where: []string{"metric=bits_sec"}}), 60, 45, 45)
}
