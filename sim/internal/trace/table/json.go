package table

import (
	"cmp"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/burstlab/burstlab/sim/internal/input"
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
	if shape.note != "" {
		t.Notes.Add("%s", shape.note)
	}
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
	if isList, position := r.peek() == '[', 0; r.atContainer() {
		r.members(func(key string) {
			position++
			switch {
			case r.shape.zipped && isCaveatKey(key):
				r.readCaveat(key)
			case !isList:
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
		}
	})
	return values
}
