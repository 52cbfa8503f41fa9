package source

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/text/transform"

	"github.com/burstlab/burstlab/sim/internal/input"
)

const (
	maxJSONDepth = 32 // levels of nesting; tools' output has fewer than ten

	// maxZippedValues limits parallel lists, which must be held whole to be paired.
	maxZippedValues = 10_000_000
)

// field is a scalar in JSON, named by the keys that lead to it, as in "sum.bytes".
type field struct {
	name, value string
	outer       bool // whether it belongs to an object around the record
}

// jsonReader walks JSON down to its records, and makes a row of each.
type jsonReader struct {
	decoder *jsontext.Decoder
	source  *io.LimitedReader // bounds a token, which the decoder would otherwise buffer whole
	shape   jsonShape
	rows    jsonRows

	fields []field  // of the objects around the place being read, then of the record
	lists  []list   // of the record, if the shape is zipped
	held   int      // how many values those have
	header []string // the names of the values of a record that is a list, if the JSON gives them
	groups int      // how many lists of records have begun
}

type list struct {
	name   string
	values []string
}

// JSON returns the table in a JSON document or in JSON Lines, or nil if the text,
// which begins with start, is neither.
func JSON(text io.Reader, start []byte) *Table {
	start, _, _ = transform.Bytes(new(lenientJSON), start) // it has no errors
	survey, ok := surveyJSON(start)
	if !ok {
		return nil
	}
	mender := new(lenientJSON)
	r := &jsonReader{source: &io.LimitedReader{R: transform.NewReader(text, mender)}, shape: survey.shape()}
	r.decoder = newJSONDecoder(r.source)
	t := &Table{Format: r.shape.format, Place: "record", Declared: []Column{}, DecimalPoint: true}
	t.Scan = func(yield func(Row) error) error {
		r.rows = newJSONRows(t, r.shape, yield)
		err := r.finish(t, r.readAll())
		t.Notes.Count("Skipped %s.", mender.comments, "comment")
		return err
	}
	return t
}

func (r *jsonReader) readAll() error {
	path := strings.Split(r.shape.records, "/")[1:]
	for r.peek() != 0 {
		if err := r.walk(path, "", false); err != nil {
			return err
		}
	}
	_, err := r.next() // the end, or why there is no next value
	return err
}

func (r *jsonReader) finish(t *Table, err error) error {
	syntax, damaged := errors.AsType[*jsontext.SyntacticError](err)
	switch cut := errors.Is(err, io.ErrUnexpectedEOF); {
	case r.source.N <= 0:
		return input.Errorf("the JSON has a string of more than 1 MB after record %d: export the times and values alone", r.rows.count)
	case cut && r.rows.count > 0:
		t.Notes.Add("The JSON is cut short after %s; those were read.", input.Count(r.rows.count, "whole record"))
	case damaged:
		return input.Errorf("the JSON is damaged after %s, near byte %d (%v): correct it or export it again",
			input.Count(r.rows.count, "record"), syntax.ByteOffset+1, syntax.Err)
	case !errors.Is(err, io.EOF):
		return err
	case r.rows.count == 0:
		return input.Errorf("the JSON has no list of records: export a range of times, or use a table")
	}
	t.Notes.Count("Left out %s that the tool omits, or that sum up the others.", r.rows.rejected, "record")
	return nil
}

func (r *jsonReader) peek() jsontext.Kind {
	r.source.N = 2 * MaxLineBytes // room for the decoder to read ahead
	return r.decoder.PeekKind()
}

func (r *jsonReader) next() (jsontext.Token, error) {
	if r.decoder.StackDepth() > maxJSONDepth {
		return jsontext.Token{}, input.Errorf("the JSON is nested more than %d deep: export a flat list of records", maxJSONDepth)
	}
	r.source.N = 2 * MaxLineBytes
	return r.decoder.ReadToken()
}

// members reads a container, and calls visit at each of its values. In a list, the key is "".
func (r *jsonReader) members(visit func(key string) error) error {
	opening, err := r.next()
	isObject := opening.Kind() == '{'
	for err == nil {
		if kind := r.peek(); kind == '}' || kind == ']' || kind == 0 {
			_, err = r.next()
			return err
		}
		key := ""
		if isObject {
			token, err := r.next()
			if err != nil {
				return err
			}
			key = token.String()
		}
		err = visit(key)
	}
	return err
}

// walk reads a value that has the records at path within it. Scalars beside the
// path, within an element of a list, describe the records that follow them there.
func (r *jsonReader) walk(path []string, prefix string, inList bool) error {
	defer func(n int) { r.fields = r.fields[:n] }(len(r.fields))
	switch kind := r.peek(); {
	case len(path) == 0:
		return r.record()
	case kind == '[' && path[0] == element:
		if len(path) == 1 && inList {
			r.groups++
			r.fields = append(r.fields, field{name: groupColumn, value: strconv.Itoa(r.groups)})
		}
		return r.members(func(string) error { return r.walk(path[1:], "", true) })
	case kind != '{':
		return r.skip()
	}
	return r.members(func(key string) error {
		switch kind := r.peek(); {
		case isCaveatKey(key):
			return r.readCaveat(key)
		case r.shape.headed && key == headerKey && kind == '[':
			return r.readHeader()
		case path[0] == anyKey && kind == '[':
			r.fields = append(r.fields, field{name: listColumn, value: key})
			defer func() { r.fields = r.fields[:len(r.fields)-1] }()
			fallthrough
		case path[0] == pathKey(key):
			return r.walk(path[1:], prefix+key+".", inList)
		case inList, slices.Contains(unitKeys, key):
			return r.flatten(prefix+key, true)
		}
		return r.skip()
	})
}

// unitKeys name the unit of all the records that follow them.
var unitKeys = []string{"unit", "units", "Unit"}

func (r *jsonReader) readHeader() error {
	r.header = r.header[:0]
	return r.members(func(string) error {
		name, err := r.scalar()
		r.header = append(r.header, name)
		if len(r.header) > MaxColumns || len(name) > maxNameBytes {
			return errTooWide
		}
		return err
	})
}

// scalars reads a value, and passes each scalar in it to visit.
func (r *jsonReader) scalars(visit func(jsontext.Token)) error {
	if kind := r.peek(); kind == '{' || kind == '[' {
		return r.members(func(string) error { return r.scalars(visit) })
	}
	token, err := r.next()
	if err == nil {
		visit(token)
	}
	return err
}

func (r *jsonReader) skip() error { return r.scalars(func(jsontext.Token) {}) }

// isCaveatKey knows where Prometheus, CloudWatch and other services say that a reply is not whole.
func isCaveatKey(key string) bool {
	switch strings.ToLower(key) {
	case "warnings", "infos", "error", "messages", "statuscode", "nexttoken", "nextpagetoken", "ispartial", "partial", "timed_out":
		return true
	}
	return false
}

// readCaveat passes on the value of such a key, unless it says that all is well.
func (r *jsonReader) readCaveat(key string) error {
	const maxBytes = 300
	var text string
	err := r.scalars(func(token jsontext.Token) {
		if said := token.String(); len(text) < maxBytes && !slices.Contains([]string{"", "null", "false", "Complete", "200"}, said) {
			text += "; " + said[:min(maxBytes, len(said))]
		}
	})
	if id := valueOf(r.fields, "Id"); id != "" {
		key += " for " + input.Quote(id)
	}
	switch caveats := &r.rows.table.Caveats; {
	case text == "":
	case strings.HasSuffix(key, "Token"):
		caveats.Add("The export has a %s, so it is only one page of the data: fetch the rest.", key)
	case len(*caveats) < input.MaxListed || key == "error":
		caveats.Add("The export may not be whole, as it says under %s: %s.", key, strings.TrimRight(text[len("; "):], "."))
	}
	return err
}

// record reads an object, a list whose values the header names or else numbers, or a lone value.
func (r *jsonReader) record() (err error) {
	r.lists, r.held = r.lists[:0], 0
	if kind := r.peek(); kind == '{' || kind == '[' {
		position := 0
		err = r.members(func(key string) error {
			position++
			switch {
			case r.shape.zipped && isCaveatKey(key):
				return r.readCaveat(key)
			case kind == '[' && position <= len(r.header):
				key = r.header[position-1]
			case kind == '[':
				key = strconv.Itoa(position)
			}
			return r.flatten(key, false)
		})
	} else {
		err = r.flatten("value", false)
	}
	switch {
	case err != nil:
		return err
	case r.shape.zipped:
		return r.rows.addZipped(r.fields, r.lists)
	}
	return r.rows.add(r.fields)
}

// flatten adds the scalars of a value to the fields. It passes over lists, unless
// they are the columns of a zipped record.
func (r *jsonReader) flatten(name string, outer bool) error {
	switch kind := r.peek(); {
	case kind == '{':
		return r.members(func(key string) error { return r.flatten(name+"."+key, outer) })
	case kind == '[' && r.shape.zipped && !outer:
		return r.holdList(name)
	case kind == '[':
		return r.skip()
	case len(r.fields) >= MaxColumns || len(name) > maxNameBytes:
		return errTooWide
	}
	value, err := r.scalar()
	r.fields = append(r.fields, field{name, value, outer})
	return err
}

// scalar reads a value as a cell, which is empty for null or a container.
func (r *jsonReader) scalar() (string, error) {
	if kind := r.peek(); kind == '{' || kind == '[' || kind == 'n' {
		return "", r.skip()
	}
	token, err := r.next()
	if err != nil {
		return "", err
	}
	return strings.TrimSpace(token.String()), nil
}

func (r *jsonReader) holdList(name string) error {
	held := list{name: name}
	err := r.members(func(string) error {
		r.held++
		if r.held > maxZippedValues {
			return input.Errorf("the JSON's parallel lists have more than %d values: export JSON Lines or CSV, which are streamed",
				maxZippedValues)
		}
		value, err := r.scalar()
		held.values = append(held.values, value)
		return err
	})
	r.lists = append(r.lists, held)
	if len(r.lists) > MaxColumns {
		return errTooWide
	}
	return err
}
