package file

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
)

// The names of a trace that are not paths.
const (
	SyntheticTrace = "synthetic-video"
	StandardInput  = "-"
)

// traceLine is the key "trace" with its text, on a line of TOML or of indented JSON.
var traceLine = regexp.MustCompile(`(?m)^(trace = | *"trace": )(".*")(,?)$`)

// Relocate prepares a scenario file or a result's indented JSON for saving in a
// folder. A scenario names its trace from the working directory, and a saved file
// names it from its own folder, so that the two can be moved together.
func Relocate(content []byte, folder string) []byte {
	return traceLine.ReplaceAllFunc(content, func(line []byte) []byte {
		parts := traceLine.FindSubmatch(line)
		var path string
		if json.Unmarshal(parts[2], &path) != nil || path == SyntheticTrace || path == StandardInput {
			return line
		}
		path = RawBytes(path)
		relative, err := filepath.Rel(realFolder(folder), filepath.Join(realFolder(filepath.Dir(path)), filepath.Base(path)))
		if err != nil {
			return line // on another drive
		}
		return []byte(string(parts[1]) + Quoted(TracePath(relative)) + string(parts[3]))
	})
}

// FromFolder undoes Relocate for one path. A path that leads to nothing from the
// saved file's folder is left as it is.
func FromFolder(folder, path string) string {
	joined := filepath.Join(folder, path)
	if _, err := os.Stat(joined); err != nil || filepath.IsAbs(path) {
		return path
	}
	return TracePath(joined)
}

// realFolder is absolute and free of links, as far as that can be found out, since
// ".." leads out of the folder that a link names.
func realFolder(folder string) string {
	if absolute, err := filepath.Abs(folder); err == nil {
		folder = absolute
	}
	if resolved, err := filepath.EvalSymlinks(folder); err == nil {
		return resolved
	}
	return folder
}

// TracePath writes a file's path so that nothing takes it for a flag, a number or
// the built-in trace, and so that any system reads it.
func TracePath(path string) string {
	path = filepath.ToSlash(path)
	if path == SyntheticTrace || bareLiteral.MatchString(path) || len(path) > 1 && path[0] == '-' {
		return "./" + path
	}
	return path
}
