package file

import (
	"encoding/json"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// ClassesKey is the one key that holds a list of tables: the link's other classes
// of traffic. As a setting, its text is that list in JSON.
const ClassesKey = "with"

func notClasses() error {
	return input.Errorf(`with is not a list of classes: give each as a [[with]] table with keys such as model = "fgn"`)
}

func encodeClasses(value any) (string, error) {
	text, err := json.Marshal(value)
	if err != nil {
		return "", notClasses()
	}
	return string(text), nil
}

// DecodeClasses reads the text of the setting [ClassesKey].
func DecodeClasses(text string) ([]Settings, error) {
	var tables []json.RawMessage
	if json.Unmarshal([]byte(text), &tables) != nil {
		return nil, notClasses()
	}
	classes := make([]Settings, len(tables))
	for i, table := range tables {
		if table[0] != '{' {
			return nil, notClasses()
		}
		var err error
		classes[i], err = DecodeJSON(table)
		if err != nil {
			return nil, err
		}
	}
	return classes, nil
}
