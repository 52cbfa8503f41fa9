package tui

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"testing"

	"github.com/burstlab/burstlab/presets"
)

// asProgram is the environment variable that makes the test binary a program that imports this package.
const asProgram = "BURSTLAB_TUI_AS_PROGRAM"

// TestMain makes the property seeded and quick. The flags -rapid.seed and
// -rapid.checks search further. It is also the program of the terminal tests.
func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		os.Exit(runAsProgram())
	}
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "15"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func runAsProgram() (status int) {
	fmt.Println("TERM is", os.Getenv("TERM"))
	opened, err := presets.Opener{}.Open(context.Background(), presets.Default)
	if err == nil {
		_, err = Run(context.Background(), opened, os.Stdout, Options{Workers: 1})
	}
	if err != nil {
		fmt.Println(err)
		return 1
	}
	return 0
}
