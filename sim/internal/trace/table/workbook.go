package table

// An .xlsx workbook is a zip archive of XML (ECMA-376, part 1, section 18). It is read here
// and not by excelize, which ends a sheet silently at an error in its XML, and loads all the
// shared strings at once, at twenty times their size, in a call that cannot be cancelled.

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// maxWorkbookBytes limits a workbook, packed or unpacked. A full sheet, of a million
// rows, has room for about five columns.
const maxWorkbookBytes = 256 << 20

type workbook struct {
	// What its own part, its relationships and its styles say.
	Properties struct {
		From1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []sheet `xml:"sheets>sheet"`
	Links  []struct {
		ID     string `xml:"Id,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
	Formats []numberFormat `xml:"numFmts>numFmt"`
	Styles  []numberFormat `xml:"cellXfs>xf"` // the format of each style of cell

	ctx     context.Context
	archive *zip.Reader
	dated   map[int]bool // by style

	// The shared strings, end to end, as far as a cell has asked for one, and where each starts and the last ends.
	strings      *part
	stringText   []byte
	stringBounds []int32
}

type sheet struct {
	Name string `xml:"name,attr"`
	Link string `xml:"id,attr"`
}

// OfWorkbook returns the table on a sheet of an .xlsx file. The sheet is given by
// name or by number from 1, or is "" for the only one that holds numbers.
func OfWorkbook(ctx context.Context, r io.Reader, wanted string, hints Hints) (*Table, error) {
	b := &workbook{ctx: ctx, dated: map[int]bool{}, stringBounds: []int32{0}}
	if err := b.open(r); err != nil {
		return nil, err
	}
	chosen, err := b.chooseSheet(wanted)
	t := &Table{Format: "workbook", Place: "row", markIsKnown: true, hints: hints}
	if len(b.Sheets) > 1 {
		t.Notes.Add("Read the sheet %s; --where sheet=NAME reads another.", input.Quote(chosen.Name))
	}
	t.Scan = func(yield func(Row) error) error { return b.scan(chosen, math.MaxInt, &t.Caveats, yield) }
	return t, err
}

func (b *workbook) open(r io.Reader) (err error) {
	packed, _ := io.ReadAll(io.LimitReader(r, maxWorkbookBytes+1)) // a file that fails is no whole archive
	b.archive, err = zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	size := 0.0
	for i := 0; err == nil && i < len(b.archive.File); i++ {
		size += float64(b.archive.File[i].UncompressedSize64) // which can be trusted, since archive/zip reads no further
	}
	switch {
	case max(size, float64(len(packed))) > maxWorkbookBytes:
		return input.Errorf("the workbook unpacks to more than %d MB: save the sheet as CSV", maxWorkbookBytes>>20)
	case err != nil || b.find("workbook.xml") == nil:
		return input.Errorf("the file is a zip archive, but no whole .xlsx workbook: unpack it, or save the sheet as CSV")
	}
	err = errors.Join(b.find("workbook.xml").next("workbook", b), b.find("workbook.xml.rels").next("Relationships", b))
	if styled := b.find("styles.xml"); styled != nil && err == nil {
		err = styled.next("styleSheet", b)
	}
	if err != nil {
		return refuseWorkbook(0, err)
	}
	b.strings = b.find("sharedStrings.xml")
	b.findDatedStyles()
	return nil
}

func refuseWorkbook(rows int64, cause error) error {
	return input.Errorf("the workbook is damaged after row %d (%v): save it again, or save the sheet as CSV", rows, cause)
}

func (b *workbook) chooseSheet(wanted string) (sheet, error) {
	for i, s := range b.Sheets {
		if strings.EqualFold(s.Name, wanted) || wanted == strconv.Itoa(i+1) || wanted == "" && len(b.Sheets) == 1 {
			return s, nil
		}
	}
	problem, filled := "the workbook has data on several sheets", slices.DeleteFunc(slices.Clone(b.Sheets), b.isCover)
	if wanted != "" || len(filled) == 0 {
		problem, filled = "no sheet of the workbook was found to read", b.Sheets
	} else if len(filled) == 1 {
		return filled[0], nil
	}
	var names []string
	var choices []input.Choice
	for _, s := range filled {
		names, choices = append(names, s.Name), append(choices, input.Option("where", "sheet="+s.Name, ""))
	}
	return sheet{}, input.AskWith(problem, "choose one of "+input.ListQuoted(names)+" with --where sheet=NAME", choices)
}

// isCover reports whether a sheet has a few numbers at most, as a cover or a chart has.
func (b *workbook) isCover(s sheet) bool {
	const sampleRows, minRows = 200, 20
	numeric := 0
	err := b.scan(s, sampleRows, new(input.Notes), func(row Row) error {
		if slices.ContainsFunc(row.Cells, cell.StartsWithDigit) {
			numeric++
		}
		return nil
	})
	return numeric < minRows && err == nil // damage may hide data
}

// richText is a string, whole or in runs of different styles.
type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

func (r richText) String() string { return r.Text + strings.Join(r.Runs, "") }

type sheetCell struct {
	Place   string   `xml:"r,attr"` // such as B7
	Type    string   `xml:"t,attr"`
	Style   int      `xml:"s,attr"`
	Formula *string  `xml:"f"`
	Value   string   `xml:"v"`
	Inline  richText `xml:"is"`
}

// scan yields up to so many rows of a sheet that are not empty.
func (b *workbook) scan(s sheet, rows int, caveats *input.Notes, yield func(Row) error) (err error) {
	var content *part
	for _, link := range b.Links {
		if link.ID == s.Link {
			content = b.find(path.Clean("/" + link.Target)[1:])
		}
	}
	for number, previous := int64(0), int64(0); rows > 0 && err == nil; {
		var row struct {
			Number int64       `xml:"r,attr"`
			Cells  []sheetCell `xml:"c"`
		}
		var cells []string
		err = content.next("row", &row)
		for i := 0; i < len(row.Cells) && err == nil; i++ {
			c := row.Cells[i]
			if c.Formula != nil && c.Value == "" && c.Type != "str" && len(*caveats) == 0 {
				caveats.Add("Formulas, from cell %s on, have no stored value: open the workbook in a spreadsheet and save it again.",
					c.Place)
			}
			cells, err = b.appendCell(cells, c)
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return refuseWorkbook(number, err)
		}
		number = max(number+1, row.Number)
		if len(cells) > 0 {
			err = yield(Row{Number: number, Cells: cells, Blanks: number - previous - 1})
			previous, rows = number, rows-1
		}
	}
	return err
}

// appendCell puts a cell in its column. It leaves out empty ones at the end of the row.
func (b *workbook) appendCell(cells []string, c sheetCell) (_ []string, err error) {
	text := c.Value + c.Inline.String()
	if c.Type == "s" {
		text, err = b.sharedString(text)
	} else if (c.Type == "" || c.Type == "n") && b.dated[c.Style] {
		text = b.serialDate(text)
	}
	column := 0 // from 1, in letters
	for _, letter := range strings.TrimRight(c.Place, "0123456789") {
		column = min(26*column+int(letter-'A')+1, maxColumns+1)
	}
	text = strings.TrimSpace(text)
	if text == "" && column > 0 || column > maxColumns {
		return cells, err
	}
	return append(append(cells, make([]string, max(0, column-1-len(cells)))...), text), err
}

func (b *workbook) sharedString(index string) (string, error) {
	i, err := strconv.Atoi(strings.TrimSpace(index))
	for err == nil && i >= len(b.stringBounds)-1 {
		var item richText
		err = b.strings.next("si", &item)
		b.stringText = append(b.stringText, item.String()...)
		b.stringBounds = append(b.stringBounds, int32(len(b.stringText)))
	}
	if err != nil || i < 0 {
		return "", fmt.Errorf("the shared string %s cannot be read", input.Quote(index))
	}
	return string(b.stringText[b.stringBounds[i]:b.stringBounds[i+1]]), nil
}

// part streams the elements of one XML file of the archive.
type part struct {
	ctx     context.Context
	source  io.LimitedReader // bounds an element, which is held whole
	decoder *xml.Decoder
}

// find returns nil if no part can be opened whose path ends in name.
func (b *workbook) find(name string) *part {
	for _, f := range b.archive.File {
		if name == "" || !strings.HasSuffix("/"+strings.ToLower(f.Name), "/"+strings.ToLower(name)) {
			continue
		}
		if content, err := f.Open(); err == nil {
			p := &part{ctx: b.ctx, source: io.LimitedReader{R: content}}
			p.decoder = xml.NewDecoder(&p.source)
			return p
		}
	}
	return nil
}

// next decodes the next element of a name, or returns io.EOF after a whole document.
func (p *part) next(name string, into any) error {
	const maxElementBytes = 16 << 20 // room for the styles of a workbook that has been much pasted into
	if p == nil {
		return errors.New("a part is missing")
	}
	for p.source.N = maxElementBytes; p.ctx.Err() == nil; {
		token, err := p.decoder.Token()
		if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			return p.decoder.DecodeElement(into, &start)
		}
	}
	return p.ctx.Err()
}
