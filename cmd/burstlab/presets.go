package main

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

func (a *app) presetsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "presets [NAME]", Short: "List the presets and lessons, or print one as a file to edit",
		Example:           examples("presets", "presets start > mine.toml"),
		ValidArgsFunction: cobra.FixedCompletions(presets.Names(), cobra.ShellCompDirectiveNoFileComp),
		RunE: func(_ *cobra.Command, names []string) error {
			switch len(names) {
			case 0:
				return a.listPresets()
			case 1:
				p, err := presets.Find(names[0])
				if err != nil {
					return blameInput(err)
				}
				_, err = io.WriteString(a.stdout, p.Source)
				return err
			}
			return refuse("%q is one name too many: give one preset, or none for the list", names[1])
		},
	}
	cmd.Flags().BoolVar(&a.json, "json", false, "Print the list as JSON.")
	return cmd
}

func (a *app) listPresets() error {
	all, err := presets.List()
	if err != nil {
		return err
	}
	type entry struct {
		Name     string       `json:"name"`
		Group    string       `json:"group"`
		Title    string       `json:"title"`
		About    string       `json:"about"`
		Screen   string       `json:"screen"`
		Scenario sim.Scenario `json:"scenario"`
	}
	var entries []entry
	var table [][]string
	for i, p := range all {
		if i == 0 || p.Group != all[i-1].Group {
			table = append(table, nil, []string{p.Group + ":"})
		}
		table = append(table, []string{"  " + p.Name, p.Setup.Title})
		entries = append(entries, entry{p.Name, p.Group, p.Setup.Title, p.Setup.About, p.Setup.Screen, p.Setup.Scenario})
	}
	if a.json {
		return json.NewEncoder(a.stdout).Encode(entries)
	}
	_, err = io.WriteString(a.words(a.stdout), strings.Join(report.Align(table[1:]), "\n")+"\n")
	return err
}
