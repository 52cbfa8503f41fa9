package main

// The flags whose values are themselves the words of a command line: the link's other
// classes and its capacity. Classes are numbered in the order in which they are given.

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

const withFlag, aheadFlag, capacityFlag = "with", "ahead", "capacity"

var linkFlags = []string{withFlag, aheadFlag, capacityFlag}

// linkPart is one use of one of the linkFlags.
type linkPart struct{ flag, words string }

// linkValue is a flag's value that adds to a list that all the linkFlags share.
type linkValue struct {
	repeatable
	flag  string
	parts *[]linkPart
}

func (v *linkValue) Set(words string) error {
	*v.parts = append(*v.parts, linkPart{v.flag, words})
	return v.repeatable.Set(words)
}

// keepLinkOrder makes those of the linkFlags that a command has share their list.
func keepLinkOrder(cmd *cobra.Command) {
	parts := new([]linkPart)
	for _, name := range linkFlags {
		if flag := cmd.Flags().Lookup(name); flag != nil {
			flag.Value = &linkValue{flag: name, parts: parts}
		}
	}
}

func givenLinkParts(cmd *cobra.Command) []linkPart {
	if flag := cmd.Flags().Lookup(withFlag); flag != nil {
		return *flag.Value.(*linkValue).parts // keepLinkOrder has set it
	}
	return nil
}

// addTo adds the part to a scenario's link. The word none removes what its flag would add.
func (p linkPart) addTo(ctx context.Context, opener presets.Opener, s sim.Scenario) (sim.Scenario, error) {
	switch removes := p.words == "none"; {
	case removes && p.flag == withFlag:
		return s.WithClasses(slices.DeleteFunc(s.Classes(), func(class sim.Scenario) bool { return class.Priority == 0 })...)
	case removes:
		return s.Assign(map[string]string{p.flag: p.words})
	case p.flag == aheadFlag:
		return opener.AddAhead(ctx, s, p.words)
	case p.flag == capacityFlag:
		return opener.SetCapacity(ctx, s, p.words)
	}
	return opener.AddClass(ctx, s, p.words)
}
