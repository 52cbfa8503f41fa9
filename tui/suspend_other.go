//go:build !unix

package tui

import "errors"

func stopProcess() error { return errors.New("this system has no job control") }
