package source

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// maxWorkbookBytes limits a workbook, packed or unpacked, as it is held in memory.
// A full sheet, of a million rows, has room for about five columns.
const maxWorkbookBytes = 256 << 20

// sampleRows is how many rows of a sheet show whether it has data, and which
// columns hold dates.
const sampleRows = 200

var rawValues = excelize.Options{RawCellValue: true}

// Workbook returns the table on a sheet of an .xlsx file. The sheet is given by
// name or by number from 1, or is "" for the only one that holds numbers.
func Workbook(r io.Reader, sheet string) (*Table, error) {
	packed, err := io.ReadAll(io.LimitReader(r, maxWorkbookBytes+1))
	if err != nil {
		return nil, err
	}
	if err := checkArchive(packed); err != nil {
		return nil, err
	}
	t := &Table{Format: "workbook", Place: "row", DecimalPoint: true}
	t.Scan = func(yield func(Row) error) error {
		// With both limits alike, nothing is unpacked to temporary files.
		book, err := guarded(func() (*excelize.File, error) {
			return excelize.OpenReader(bytes.NewReader(packed), excelize.Options{UnzipSizeLimit: maxWorkbookBytes, UnzipXMLSizeLimit: maxWorkbookBytes})
		})
		if err != nil {
			return err
		}
		return errors.Join(t.scanWorkbook(book, sheet, yield), book.Close())
	}
	return t, nil
}

// checkArchive refuses a zip archive that is no workbook, or too large a one. The
// sizes that it declares can be trusted, since archive/zip reads no further.
func checkArchive(packed []byte) error {
	errTooLarge := input.Errorf("the workbook unpacks to more than %d MB: save the sheet as CSV", maxWorkbookBytes>>20)
	if len(packed) > maxWorkbookBytes {
		return errTooLarge
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil || !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, "workbook.xml") }) {
		return input.Errorf("the file is a zip archive, but no whole .xlsx workbook: unpack it, or save the sheet as CSV")
	}
	left := uint64(maxWorkbookBytes)
	for _, f := range archive.File {
		if f.UncompressedSize64 > left {
			return errTooLarge
		}
		left -= f.UncompressedSize64
	}
	return nil
}

// guarded calls excelize, and reports its errors as damage to the file. Excelize trusts the indices
// in a workbook, so a damaged one can also make it panic.
func guarded[T any](call func() (T, error)) (result T, err error) {
	const damaged = "the workbook is damaged (%v): save it again, or save the sheet as CSV"
	defer func() {
		if fault := recover(); fault != nil {
			err = input.Errorf(damaged, fault)
		}
	}()
	result, err = call()
	if err != nil {
		err = input.Errorf(damaged, err)
	}
	return result, err
}

func (t *Table) scanWorkbook(book *excelize.File, wanted string, yield func(Row) error) error {
	sheet, raw, err := chooseSheet(book, wanted)
	if err != nil {
		return err
	}
	if book.SheetCount > 1 {
		t.note("Read the sheet %s; --where sheet=NAME reads another.", input.Quote(sheet))
	}
	shown, err := sample(book, sheet, excelize.Options{})
	if err != nil {
		return err
	}
	properties, err := guarded(book.GetWorkbookProps)
	if err != nil {
		return err
	}
	dates := newSerialDates(raw, shown, properties.Date1904 != nil && *properties.Date1904)
	var previous int64
	return eachRow(book, sheet, rawValues, func(number int64, cells []string) error {
		for i, cell := range cells {
			cells[i] = dates.text(i, strings.TrimSpace(cell))
		}
		if !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			return nil
		}
		blanks := number - previous - 1
		previous = number
		return yield(Row{Number: number, Cells: cells, Blanks: blanks})
	})
}

// chooseSheet returns a sheet's name and its first rows.
func chooseSheet(book *excelize.File, wanted string) (sheet string, rows [][]string, err error) {
	var all, filled []string
	for i, name := range book.GetSheetList() {
		all = append(all, input.Quote(name))
		if wanted != "" && !strings.EqualFold(name, wanted) && wanted != strconv.Itoa(i+1) {
			continue
		}
		first, fault := sample(book, name, rawValues)
		if wanted != "" || len(book.GetSheetList()) == 1 {
			return name, first, fault
		}
		// A cover sheet or a chart has a few numbers at most.
		const minRows = 20
		if fault == nil && len(slices.DeleteFunc(slices.Clone(first), lacksNumbers)) >= minRows {
			sheet, rows, filled = name, first, append(filled, input.Quote(name))
		}
	}
	switch {
	case len(filled) > 1:
		err = input.Errorf("the workbook has data on the sheets %s: choose one, as with --where sheet=%s", strings.Join(filled, ", "), filled[0])
	case len(filled) == 0:
		err = input.Errorf("no sheet of the workbook was found to read: choose one of %s with --where sheet=NAME", strings.Join(all, ", "))
	}
	return sheet, rows, err
}

func lacksNumbers(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return leadingDigits(cell) != "" })
}

var errEnough = errors.New("enough rows were read")

func sample(book *excelize.File, sheet string, opts excelize.Options) (rows [][]string, err error) {
	err = eachRow(book, sheet, opts, func(_ int64, cells []string) error {
		rows = append(rows, cells)
		if len(rows) == sampleRows {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return rows, err
}

func eachRow(book *excelize.File, sheet string, opts excelize.Options, visit func(number int64, cells []string) error) error {
	rows, err := guarded(func() (*excelize.Rows, error) { return book.Rows(sheet) })
	for number := int64(1); err == nil && rows.Next(); number++ {
		var cells []string
		cells, err = guarded(func() ([]string, error) { return rows.Columns(opts) })
		if err == nil {
			err = visit(number, cells)
		}
	}
	if err == nil {
		_, err = guarded(func() (struct{}, error) { return struct{}{}, rows.Close() })
	}
	return err
}
