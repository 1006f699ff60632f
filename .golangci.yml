version: "2"
run:
  tests: true
linters:
  default: standard
  enable:
    - errorlint
    - exhaustive
    - gocritic
    - misspell
    - nilerr
    - revive
    - unconvert
    - unparam
  exclusions:
    presets:
      - std-error-handling
    rules:
      # Wherever a model is read, a new kind or status must get a case of its own, even if there is a default.
      - linters: [exhaustive]
        path-except: internal/(solve|script/(symbolic|solution)|data/export|draw/scene)/|runtime/location/
