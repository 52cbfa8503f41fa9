package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim"
)

// cell is a value of a CSV file, under its column's name.
type cell struct{ column, value string }

type row []cell

// text keeps a user's words from being taken for a formula by a spreadsheet.
func text(column, value string) cell {
	value = Printable(value)
	if start := strings.TrimSpace(value); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		if _, err := strconv.ParseFloat(start, 64); err != nil {
			value = "'" + value
		}
	}
	return cell{column, value}
}

func number[N ~float64 | ~int64 | ~int](column string, x N) cell {
	if !Finite(float64(x)) {
		return cell{column, ""}
	}
	return cell{column, plain(x)}
}

// plain strips a number of its own way of printing.
func plain[N ~float64 | ~int64 | ~int](x N) string {
	if whole := int64(x); N(whole) == x {
		return strconv.FormatInt(whole, 10)
	}
	return strconv.FormatFloat(float64(x), 'g', -1, 64)
}

// magnitude leaves out a value above the largest float64, which a program would reject or read as infinite.
// One below the smallest reads as 0, and is kept. Columns of logarithms have both.
func magnitude(column string, m sim.Magnitude) cell {
	if !Finite(m.Float64()) {
		return cell{column, ""}
	}
	return cell{column, m.Text(-1)}
}

func estimateCells(e sim.Estimate) row {
	return row{
		magnitude("p", e.P), magnitude("ci_low", e.CI[0]), magnitude("ci_high", e.CI[1]),
		number("log10_p", e.P.Log10()), number("relative_std_error", e.RelativeStdError),
	}
}

func detailCells(details []sim.Detail) (cells row) {
	for _, d := range details {
		cells = append(cells, number(d.Key, d.Value))
	}
	return cells
}

func resultCells(r sim.Result) row {
	return slices.Concat(estimateCells(r.Estimate), row{
		text("estimator", r.Estimator), number("replications", r.Replications), number("seconds", r.Seconds),
		text("stopped", string(r.Stopped)),
		magnitude("lower_bound", r.LowerBound), magnitude("upper_bound", r.UpperBound), number("k_star", r.KStar),
		number("horizon", r.Horizon),
		number("normalised_variance", r.NormalisedVariance), magnitude("gain", r.Gain), number("optimality", r.Optimality),
		text("warnings", strings.Join(r.Warnings, " ")), text("command", Command("run", r.Scenario)),
	}, detailCells(r.Details), row{
		text("warning_codes", strings.Join(r.WarningCodes, " ")), number("log10_gain", r.Gain.Log10()),
		text("quantity", Quantity(r.Scenario)),
	})
}

// pointRows lists everything that figures draw, in the numbers that their axes show.
func pointRows(figures []Figure) (rows []row) {
	for _, f := range figures {
		for n, s := range f.Series {
			for i := range s.X {
				cells := row{text("figure", f.Title), text("series", s.Name), number("series_number", n+1),
					f.X.cell("x", s.X[i]), f.Y.cell("y", s.Y[i])}
				if along := f.intervalAxis(); s.Low != nil {
					cells = append(cells, along.cell("low", s.Low[i]), along.cell("high", s.High[i]))
				}
				rows = append(rows, cells)
			}
		}
	}
	return rows
}

func (a Axis) cell(column string, x float64) cell {
	if a.Log {
		return magnitude(column, sim.Pow10(x))
	}
	return number(column, x)
}

// writeCSV puts the document's warnings in each row that has none of its own, so
// that no number is parted from them when rows are sorted or filtered.
func (d Document) writeCSV(w io.Writer) error {
	var rows []row
	switch {
	case len(d.Views) > 0 && d.viewSheets[d.Views[0].Name] != nil:
		rows = d.viewSheets[d.Views[0].Name]()
	case d.sheet != nil:
		rows = d.sheet()
	case len(d.figures()) > 0:
		rows = pointRows(d.figures())
	default:
		return errNoResult
	}
	if len(rows) == 0 && len(d.Warnings) > 0 {
		rows = []row{nil}
	}
	warnings := row{text("warnings", strings.Join(d.Warnings, " ")), text("warning_codes", strings.Join(d.warningCodes, " "))}
	for i := range rows {
		for _, c := range warnings {
			if !slices.ContainsFunc(rows[i], func(own cell) bool { return own.column == c.column }) {
				rows[i] = append(rows[i], c)
			}
		}
	}
	return writeRows(w, rows)
}

// writeRows gives the file every column that any row has.
func writeRows(w io.Writer, rows []row) error {
	var columns []string
	place := map[string]int{}
	for _, cells := range rows {
		for _, c := range cells {
			if _, known := place[c.column]; !known {
				place[c.column], columns = len(columns), append(columns, c.column)
			}
		}
	}
	records := [][]string{columns}
	for _, cells := range rows {
		record := make([]string, len(columns))
		for _, c := range cells {
			record[place[c.column]] = c.value
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}
