version: "2"
run:
  timeout: 10m
  build-tags: [speed]
  allow-parallel-runners: true
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - forbidigo
    - gocognit
    - gocritic
    - misspell
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - usestdlibvars
  settings:
    depguard:
      rules:
        storage:
          files: ["**/storage/**", "!$test"]
          deny:
            - { pkg: strongroom/modules, desc: "imports point one way: app, web, modules, storage" }
            - { pkg: strongroom/web, desc: "imports point one way: app, web, modules, storage" }
            - { pkg: strongroom/app, desc: "imports point one way: app, web, modules, storage" }
        modules:
          files: ["**/modules/**", "!**/modules/mail/mailtest/**", "!**/modules/signing/signingtest/**", "!$test"]
          deny:
            - { pkg: strongroom/web, desc: "imports point one way: app, web, modules, storage" }
            - { pkg: strongroom/app, desc: "imports point one way: app, web, modules, storage" }
            - { pkg: github.com/labstack/echo, desc: no module knows about HTTP }
        web:
          files: ["**/web/**", "!**/web/webtest/**", "!**/web/browsertest/**", "!$test"]
          deny:
            - { pkg: strongroom/app, desc: "imports point one way: app, web, modules, storage" }
            - { pkg: strongroom/storage/database, desc: no handler holds SQL }
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    forbidigo:
      forbid:
        - pattern: \.(FormFile|ParseMultipartForm|MultipartForm)$
          msg: it spools plaintext to disk; use request.Multipart
        - pattern: \.WeakenForTests$
          msg: only package officetest may call it
    gocognit:
      min-complexity: 30
    misspell:
      ignore-rules: [dokument, dokumente, kalender, januar, februar, oktober, dezember, juli, lizenz, adresse, adres, decembre, ende, ist]
    revive:
      rules:
        - name: context-as-argument
          arguments: [{ allowTypesBefore: "*testing.T,testing.TB" }]
        - name: early-return
        - name: error-return
        - name: exported
          arguments: [disableStutteringCheck]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: var-naming
    staticcheck:
      dot-import-whitelist: [strongroom/app/officetest, strongroom/app/checks]
  exclusions:
    rules:
      # A deferred Close is on something that was only read, or is checked on the way that succeeds.
      - { linters: [errcheck], source: 'defer .*\.Close\(\)' }
      # Tests hold German text.
      - { linters: [misspell, usestdlibvars], path: _test\.go }
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [strongroom]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
