package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// The columns that say which list a record is in, where JSON has several.
const (
	listColumn  = "list"  // its key
	groupColumn = "group" // its number, from 1
)

func (r *jsonReader) addRow(fields []field) {
	if r.err != nil {
		return
	}
	if r.shape.adapt != nil {
		if fields = r.shape.adapt(&r.table.Notes, fields); fields == nil {
			r.rejected++
			return
		}
	}
	clear(r.row.Cells)
	for _, f := range fields {
		i, known := r.columns[f.name]
		if !known {
			i, r.row.Cells = len(r.columns), append(r.row.Cells, "")
			r.columns[f.name] = i
			r.declare(f)
		}
		r.row.Cells[i] = f.value
	}
	r.row.Number, r.err = r.row.Number+1, errTooWide
	if len(r.columns) <= maxColumns {
		r.err = r.yield(r.row)
	}
}

// zip adds a row for each position in the longest lists. Shorter lists are no columns of the same table.
func (r *jsonReader) zip() {
	length := 0
	for _, l := range r.lists {
		length = max(length, len(l.values))
	}
	lists := slices.DeleteFunc(r.lists, func(l list) bool {
		if len(l.values) < length && 2*len(l.values) > length {
			r.table.Notes.Add("Left out the list %s, which is shorter than the others.", input.Quote(l.name))
		}
		return len(l.values) < length
	})
	for i, scalars := 0, len(r.fields); i < length && r.err == nil; i++ {
		r.fields = r.fields[:scalars]
		for _, l := range lists {
			r.fields = append(r.fields, field{name: l.name, value: l.values[i]})
		}
		r.addRow(r.fields)
	}
}

func (r *jsonReader) declare(f field) {
	name := cmp.Or(r.shape.renames[f.name], strings.TrimPrefix(f.name, r.shape.labels))
	role := r.shape.roles[name]
	if name == listColumn && strings.Contains(r.shape.records, anyKey) || f.outer && r.shape.labels != "" {
		role = cmp.Or(role, Key)
	} else if name == groupColumn {
		role = Label
	}
	r.table.addColumn(name, "", role)
}

// isCaveatKey knows where Prometheus, CloudWatch and other services say that a reply is not whole.
func isCaveatKey(key string) bool {
	switch strings.ToLower(key) {
	case "warnings", "infos", "error", "messages", "statuscode", "nexttoken", "nextpagetoken", "ispartial", "partial", "timed_out":
		return true
	}
	return false
}

// readCaveat passes on the value of such a key, unless it says that all is well.
func (r *jsonReader) readCaveat(key string) {
	const maxBytes = 300
	var text string
	r.scalars(func(token jsontext.Token) {
		if said := token.String(); len(text) < maxBytes && !slices.Contains([]string{"", "null", "false", "Complete", "200"}, said) {
			text += "; " + said[:min(maxBytes, len(said))]
		}
	})
	if id := valueOf(r.fields, "Id"); id != "" {
		key += " for " + input.Quote(id)
	}
	switch caveats := &r.table.Caveats; {
	case text == "":
	case strings.HasSuffix(key, "Token"):
		caveats.Add("The export has a %s, so it is only one page of the data: fetch the rest.", key)
	case len(*caveats) < input.MaxListed || key == "error":
		caveats.Add("The export may not be whole, as it says under %s: %s.", key, strings.TrimRight(text[len("; "):], "."))
	}
}
