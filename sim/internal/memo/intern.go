package memo

import (
	"runtime"
	"sync"
	"weak"
)

// Interned is a value that has been read from text once. The value may hold slices, which
// no one may change. Two that come from the same text compare equal, so a struct of them
// can be a map's key. The zero value comes from the empty text.
type Interned[T any] struct{ entry *entry[T] }

type entry[T any] struct {
	text  string
	value T
	err   error
}

// textOf is the key of an entry. Its type keeps the texts of different types apart.
type textOf[T any] string

// entries holds weak pointers, so an entry lasts only as long as something uses it.
var entries sync.Map

// Intern returns the value that parse gives for a text. Each type has only one parse.
// Text that it refuses is kept with its error, so that it can be shown and reported later.
func Intern[T any](text string, parse func(string) (T, error)) Interned[T] {
	if text == "" {
		return Interned[T]{}
	}
	for key := textOf[T](text); ; {
		if known, found := entries.Load(key); found {
			if e := known.(weak.Pointer[entry[T]]).Value(); e != nil {
				return Interned[T]{e}
			}
			entries.CompareAndDelete(key, known)
		}
		e := &entry[T]{text: text}
		e.value, e.err = parse(text)
		pointer := weak.Make(e)
		if _, raced := entries.LoadOrStore(key, pointer); !raced {
			runtime.AddCleanup(e, func(key textOf[T]) { entries.CompareAndDelete(key, pointer) }, key)
			return Interned[T]{e}
		}
	}
}

// Empty reports whether the value came from the empty text.
func (i Interned[T]) Empty() bool { return i.entry == nil }

// Value returns what was read.
func (i Interned[T]) Value() T { return i.read().value }

// Err returns the reason that the text was refused, or nil.
func (i Interned[T]) Err() error { return i.read().err }

// String returns the text.
func (i Interned[T]) String() string { return i.read().text }

func (i Interned[T]) read() *entry[T] {
	if i.entry == nil {
		return &entry[T]{}
	}
	return i.entry
}
