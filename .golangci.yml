version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - lll
    - misspell
    - nilerr
    - nolintlint
    - predeclared
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    gocognit:
      min-complexity: 30
    lll:
      line-length: 140
      tab-width: 4
    misspell:
      locale: UK
      mode: restricted
    errcheck:
      # Writes to a terminal or a buffer; a command's output is checked once, when it is flushed.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
  exclusions:
    rules:
      # Samples of other tools' files keep their lines whole.
      - linters: [lll]
        path: _test\.go
      # These are deprecated for other programs. The command is what they are for.
      - linters: [staticcheck]
        text: 'SA1019: (\S+/)?sim\.(InputErrorf|Nearest|SplitWords) '
formatters:
  enable: [gofmt, goimports]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
