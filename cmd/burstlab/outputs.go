package main

import (
	"cmp"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/sim/report"
)

// addOutputFlags adds --json, and --out for files with the given extensions.
func (a *app) addOutputFlags(cmd *cobra.Command, extensions ...string) {
	cmd.Flags().BoolVar(&a.json, "json", false, "Print JSON, with the scenario, seed and version.")
	cmd.Flags().StringArrayVar(&a.outputs, "out", nil, "Also save to this `file`: "+strings.Join(extensions, ", ")+". May be repeated.")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		a.inputs.Reserve(a.outputs...)
		for _, path := range a.outputs {
			if err := report.CheckPath(path, extensions...); err != nil {
				return err
			}
		}
		return nil
	}
}

// tables are the formats of a result that has no figure.
func tables() []string { return []string{".csv", ".json"} }

func isFigure(path string) bool {
	return !slices.Contains(tables(), strings.ToLower(filepath.Ext(path)))
}

func isPage(path string) bool { return strings.EqualFold(filepath.Ext(path), report.PageExtension) }

// deliver prints a result and saves it to each --out. Neither failing costs the other.
func (a *app) deliver(d report.Document) error {
	a.clearProgress()
	var failure error
	for _, path := range a.outputs {
		failure = cmp.Or(failure, a.save(d, path))
	}
	return cmp.Or(failure, a.print(d))
}

// save is the one place where a command writes a file.
func (a *app) save(d report.Document, path string) error {
	if err := a.inputs.Check(path); err != nil {
		return err
	}
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		return report.SaveSetup(path, a.setup)
	}
	if err := d.Save(path); err != nil {
		return err
	}
	if note := d.SaveNote(path); note != "" {
		a.remark(note)
	}
	return nil
}

func (a *app) print(d report.Document) error {
	if a.json {
		return d.JSON(a.stdout)
	}
	_, err := io.WriteString(a.words(a.stdout), d.Text())
	return err
}

// present delivers what a function of package sim returned, as a document.
func present[T any](a *app, document func(T) report.Document, result T, err error) error {
	a.clearProgress()
	if err != nil {
		return err
	}
	return a.deliver(document(result))
}
