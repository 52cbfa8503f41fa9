package testkit

import "strings"

// Settings reads flags as a command line has them, such as "--hurst 0.8 --loss".
// A value runs to the next flag, and a flag without one is "true".
func Settings(flags string) map[string]string {
	settings := map[string]string{}
	for flag := range strings.SplitSeq(" "+flags, " --") {
		if key, value, given := strings.Cut(strings.TrimSpace(flag), " "); given {
			settings[key] = value
		} else if key != "" {
			settings[key] = "true"
		}
	}
	return settings
}
