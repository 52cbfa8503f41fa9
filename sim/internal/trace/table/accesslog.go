package table

import (
	"regexp"
	"strings"
)

// accessLine is the Common Log Format, which the combined format of Apache and
// nginx extends: client - user [time] "request" status size.
var accessLine = regexp.MustCompile(`^[^"\[]*(\[[\da-f:]+\][^"\[]*)?\[\d[^\]]{15,40}\] ".*" \d{3} (\d+|-)( |$)`)

func openAccessLog(t *Table, _ []string) lineParser {
	t.declare("client", "time", "method", "path", "status", "bytes")
	t.Notes.Add("Each response was counted whole at the time of its request; a size of - is 0.")
	return parseAccessLine
}

func parseAccessLine(text string, cells []string) ([]string, lineKind) {
	before, request, _ := strings.Cut(text, `] "`)
	bracket := strings.LastIndexByte(before, '[')
	// A request may hold quotation marks: it ends at the first one before a status and a size.
	for end := 0; bracket >= 0; end++ {
		next := strings.Index(request[end:], `" `)
		if next < 0 {
			break
		}
		end += next
		status, rest := cutField(request[end+1:])
		size, _ := cutField(rest)
		if size == "-" {
			size = "0"
		}
		if len(status) == 3 && isDigits(status) && isDigits(size) {
			client, _ := cutField(before)
			method, target := cutField(request[:end])
			path, _ := cutField(target)
			return append(cells, client, before[bracket+1:], method, path, status, size), dataLine
		}
	}
	return nil, otherLine
}
