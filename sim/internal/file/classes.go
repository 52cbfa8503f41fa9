package file

import (
	"encoding/json"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// The keys that hold tables. As settings, their text is in JSON.
const (
	ClassesKey  = "with"     // a list: the link's other classes of traffic
	AheadKey    = "ahead"    // a list: more of those, in the order in which they are served
	CapacityKey = "capacity" // the trace that gives the service
)

// TableKeys lists the keys that hold tables, in the order in which to read them.
func TableKeys() []string { return []string{ClassesKey, AheadKey, CapacityKey} }

// HoldsTables reports whether a key is one of [TableKeys].
func HoldsTables(key string) bool { return slices.Contains(TableKeys(), key) }

func notClasses(key string) error {
	return input.Errorf(`%s is not a list of classes: give each as a [[%[1]s]] table with keys such as model = "fgn"`, key)
}

func encodeTables(key string, value any) (string, error) {
	text, err := json.Marshal(value)
	if err != nil {
		return "", input.Errorf("%s holds a number that is not finite: give an ordinary one", key)
	}
	return string(text), nil
}

// DecodeClasses reads the text of the setting [ClassesKey] or [AheadKey].
func DecodeClasses(key, text string) ([]Settings, error) {
	var tables []json.RawMessage
	if json.Unmarshal([]byte(text), &tables) != nil {
		return nil, notClasses(key)
	}
	classes := make([]Settings, len(tables))
	for i, table := range tables {
		if table[0] != '{' {
			return nil, notClasses(key)
		}
		var err error
		classes[i], err = DecodeJSON(table)
		if err != nil {
			return nil, err
		}
	}
	return classes, nil
}
