package widget

// Selection is the selected item of a list, and the part of the list in view.
type Selection struct {
	Index int // from 0
	first int // item in view
}

// Move steps through a list of this length, and stops at its ends.
func (s *Selection) Move(steps, length int) { s.Index = Clamp(s.Index+steps, length) }

// Window returns the items to show in so many rows.
func (s *Selection) Window(length, rows int) (from, to int) {
	return Window(&s.first, s.Index, length, rows)
}

// Clamp keeps an index within a list. It is 0 for an empty one.
func Clamp(index, length int) int { return max(0, min(index, length-1)) }

// Window returns the part of a list to show so that the selected item is in
// view, moving the first one as little as it can.
func Window(first *int, selected, length, rows int) (from, to int) {
	*first = max(0, min(max(*first, selected-rows+1), selected, length-rows))
	return *first, max(*first, min(length, *first+rows))
}

// More says which way a list goes on beyond the part in view, if it does.
func More(from, to, length int) string {
	switch {
	case from > 0 && to < length:
		return "↑↓ more"
	case to < length:
		return "↓ more"
	case from > 0:
		return "↑ more"
	}
	return ""
}
