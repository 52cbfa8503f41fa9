package tui

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
)

const separator = string(filepath.Separator)

// tidyPath does what a shell would have: it drops quotes, and expands ~.
func tidyPath(typed string) string {
	path := strings.Trim(strings.TrimSpace(typed), `"'`)
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return home + path[1:]
	}
	return path
}

// matchingPaths lists the files and then the folders whose paths start as the
// typed one does. A folder's ends in a separator. As in a shell, hidden ones show
// only once their dot is typed.
func matchingPaths(typed string) []string {
	folder, start := filepath.Split(tidyPath(typed))
	entries, _ := os.ReadDir(cmp.Or(folder, ".")) // a folder that cannot be read has no matches
	var files, folders []string
	for _, entry := range entries {
		switch name := entry.Name(); {
		case !strings.HasPrefix(name, start), start == "" && name[0] == '.':
		case entry.IsDir():
			folders = append(folders, folder+name+separator)
		default:
			files = append(files, folder+name)
		}
	}
	return append(files, folders...)
}

// completePath extends a path as far as the paths that start with it agree.
func completePath(typed string) string {
	matches := matchingPaths(typed)
	if len(matches) == 0 {
		return typed
	}
	common := []rune(matches[0])
	for _, match := range matches {
		for !strings.HasPrefix(match, string(common)) {
			common = common[:len(common)-1]
		}
	}
	return string(common)
}
