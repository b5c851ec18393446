version: "2"

linters:
  default: standard
  enable:
    - errorlint
    - misspell
    - nilerr
    - rowserrcheck
    - unconvert
    - wastedassign
  settings:
    errcheck:
      # Reports are built in memory, and written with one checked call.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
