version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - errorlint
    - exhaustive
    - gocritic
    - lll
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
  settings:
    lll:
      line-length: 120
      tab-width: 4
  exclusions:
    presets:
      - std-error-handling
    rules:
      # Wherever a model is read, a new kind or status must get a case of its own, even if there is a default.
      - linters: [exhaustive]
        path-except: internal/(solve|script/(symbolic|solution)|data/export|draw/scene)/|runtime/location/
