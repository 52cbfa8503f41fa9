//go:build unix

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// BenchmarkGeneration reports how many times faster the generate command draws
// fGn than a C program does with FFTW and GSL. Both are timed by the processor
// time that they use. The command's includes its set-up and its writing to the
// null device, and the C program's includes neither.
func BenchmarkGeneration(b *testing.B) {
	const samples = 1 << 28
	peer := filepath.Join(b.TempDir(), "fftw_fgn")
	build := exec.CommandContext(b.Context(), "cc", "-O3", "-march=native", "testdata/fftw_fgn.c", "-o", peer, "-lfftw3", "-lgsl", "-lm")
	if output, err := build.CombinedOutput(); err != nil {
		b.Skipf("the baseline needs cc, FFTW and GSL: %v\n%s", err, output)
	}
	null, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = null.Close() })
	used := func() time.Duration {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	for _, length := range []int{1 << 10, 1 << 16, 1 << 20} {
		b.Run(strconv.Itoa(length), func(b *testing.B) {
			output, err := exec.CommandContext(b.Context(), peer, strconv.Itoa(length)).Output()
			if err != nil {
				b.Fatal(err)
			}
			var theirs float64
			if _, err := fmt.Sscanf(string(output), "n=%d ns_per_sample=%f", new(int), &theirs); err != nil {
				b.Fatal(err)
			}
			args := strings.Fields(fmt.Sprintf("generate --model fgn --hurst 0.7 --format f64 --length %d --paths %d",
				length, samples/length))
			start := used()
			for b.Loop() {
				if status := execute(b.Context(), args, nil, null, os.Stderr); status != 0 {
					b.Fatalf("the exit status is %d", status)
				}
			}
			ours := float64(used()-start) / float64(b.N) / samples
			b.ReportMetric(ours, "ns/sample")
			b.ReportMetric(theirs, "fftw-ns/sample")
			b.ReportMetric(theirs/ours, "×fftw")
		})
	}
}
