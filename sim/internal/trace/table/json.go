package table

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// The columns that say which list a record is in, where JSON has several.
const (
	listColumn  = "list"  // its key
	groupColumn = "group" // its number, from 1
)

// maxNameBytes limits the name of a field, which nested keys make up.
const maxNameBytes = 1024

var errTooWide = input.Errorf("the JSON has more than %d names of fields, or a very long one: "+
	"export a list of records that share their names", maxColumns)

// field is a scalar in JSON, named by the keys that lead to it, as in "sum.bytes".
type field struct {
	name, value string
	outer       bool // whether it belongs to an object around the record
}

// list is one of the parallel lists of a zipped record.
type list struct {
	name   string
	values []string
}

// jsonReader walks JSON down to its records, and makes a row of each, with a column for
// each name that has occurred.
type jsonReader struct {
	*jsonTokens
	table *Table
	shape jsonShape
	yield func(Row) error

	fields []field  // of the objects around the place being read, then of the record
	lists  []list   // of the record, if the shape is zipped
	held   int      // how many values those have
	header []string // the names of the values of a record that is a list, if the JSON gives them
	groups int      // how many lists of records have begun

	columns  map[string]int // by the name in the file
	row      Row
	rejected int64
}

// readJSON makes t the table in a JSON document or in JSON Lines.
func (t *Table) readJSON(text io.Reader, shape jsonShape) {
	t.Format, t.Place, t.Declared, t.markIsKnown = shape.format, "record", true, true
	t.Notes = slices.Clone(shape.notes)
	t.Scan = func(yield func(Row) error) error {
		r := jsonReader{jsonTokens: newJSONTokens(text), table: t, shape: shape, yield: yield, columns: map[string]int{}}
		for path := strings.Split(shape.records, "/")[1:]; r.peek() != 0; {
			r.walk(path, "", false)
		}
		r.next() // the end, or why there is no next value
		return r.finish()
	}
}

func (r *jsonReader) finish() error {
	syntax, damaged := errors.AsType[*jsontext.SyntacticError](r.err)
	switch count := r.row.Number; {
	case r.source.N <= 0:
		return input.Errorf("the JSON has a string of more than 1 MB after record %d: export the times and values alone", count)
	case errors.Is(r.err, io.ErrUnexpectedEOF) && count > 0:
		r.table.Notes.Count("The JSON is cut short after %s; those were read.", count, "whole record")
	case damaged:
		return input.Errorf("the JSON is damaged after %s, near byte %d (%v): correct it or export it again",
			input.Count(count, "record"), syntax.ByteOffset+1, syntax.Err)
	case !errors.Is(r.err, io.EOF):
		return r.err
	case count == 0:
		return input.Errorf("the JSON has no list of records: export a range of times, or use a table")
	}
	r.table.Notes.Count("Left out %s that the tool omits, or that sum up the others.", r.rejected, "record")
	r.table.Notes.Count("Skipped %s.", r.mender.comments, "comment")
	return nil
}

// walk reads a value that has the records at path within it. Scalars beside the
// path, within an element of a list, describe the records that follow them there.
func (r *jsonReader) walk(path []string, prefix string, inList bool) {
	outer := len(r.fields)
	switch kind := r.peek(); {
	case len(path) == 0:
		r.record()
	case kind == '[' && path[0] == element:
		if len(path) == 1 && inList {
			r.groups++
			r.fields = append(r.fields, field{name: groupColumn, value: strconv.Itoa(r.groups)})
		}
		r.members(func(string) { r.walk(path[1:], "", true) })
	case kind == '{':
		r.members(func(key string) { r.walkMember(key, path, prefix, inList) })
	default:
		r.skip()
	}
	r.fields = r.fields[:outer]
}

func (r *jsonReader) walkMember(key string, path []string, prefix string, inList bool) {
	switch isList := r.peek() == '['; {
	case isCaveatKey(key):
		r.readCaveat(key)
	case r.shape.headed && key == headerKey && isList:
		r.header = r.readList()
	case path[0] == anyKey && isList:
		r.fields = append(r.fields, field{name: listColumn, value: key})
		r.walk(path[1:], prefix+key+".", inList)
		r.fields = r.fields[:len(r.fields)-1]
	case path[0] == pathKey(key):
		r.walk(path[1:], prefix+key+".", inList)
	case inList, key == "unit", key == "units", key == "Unit": // that of all the records that follow
		r.flatten(prefix+key, true)
	default:
		r.skip()
	}
}

// record reads an object, a list whose values the header names or else numbers, or a lone value.
func (r *jsonReader) record() {
	r.lists, r.held = r.lists[:0], 0
	if kind, position := r.peek(), 0; isContainer(kind) {
		r.members(func(key string) {
			position++
			switch {
			case r.shape.zipped && isCaveatKey(key):
				r.readCaveat(key)
			case kind == '{':
				r.flatten(key, false)
			case position <= len(r.header):
				r.flatten(r.header[position-1], false)
			default:
				r.flatten(strconv.Itoa(position), false)
			}
		})
	} else {
		r.flatten("value", false)
	}
	if r.shape.zipped {
		r.zip()
	} else {
		r.addRow(r.fields)
	}
}

// flatten adds the scalars of a value to the fields. It passes over lists, unless
// they are the columns of a zipped record, which must be held whole to be paired.
func (r *jsonReader) flatten(name string, outer bool) {
	switch kind := r.peek(); {
	case len(r.fields)+len(r.lists) >= maxColumns || len(name) > maxNameBytes:
		r.err = cmp.Or(r.err, errTooWide)
	case kind == '{':
		r.members(func(key string) { r.flatten(name+"."+key, outer) })
	case kind != '[':
		r.fields = append(r.fields, field{name, r.cell(), outer || r.shape.zipped})
	case r.shape.zipped && !outer:
		r.lists = append(r.lists, list{name, r.readList()})
	default:
		r.skip()
	}
}

func (r *jsonReader) readList() (values []string) {
	const maxHeld = 10_000_000
	r.members(func(string) {
		values, r.held = append(values, r.cell()), r.held+1
		if r.held > maxHeld {
			r.err = input.Errorf("the JSON's parallel lists have over %d values: export JSON Lines or CSV, which are streamed", maxHeld)
		} else if r.shape.headed && (len(values) > maxColumns || len(values[len(values)-1]) > maxNameBytes) {
			r.err = errTooWide
		}
	})
	return values
}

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
	if r.row.Number++; len(r.columns) > maxColumns {
		r.err = errTooWide
	} else {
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

// caveatKeys are where Prometheus, CloudWatch and other services say that a reply is not whole.
var caveatKeys = []string{"warnings", "infos", "error", "executionerrors", "messages", "statuscode", "nexttoken", "nextpagetoken",
	"ispartial", "partial", "truncated", "has_more", "timed_out"}

func isCaveatKey(key string) bool { return slices.Contains(caveatKeys, strings.ToLower(key)) }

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
