version: "2"

run:
  timeout: 30m
  build-tags: [windowtest]

linters:
  default: standard
  enable:
    - bidichk
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - makezero
    - misspell
    - nilerr
    - nilnesserr
    - nolintlint
    - reassign
    - unconvert
    - usetesting
    - wastedassign
  settings:
    depguard:
      # The layers, lowest first; docs/architecture.md describes them. Each rule names the folders
      # of a layer and those that it may import. Tests are free to import what they need.
      # Within one allow-list no entry may be a prefix of another, or depguard overlooks the shorter.
      rules:
        base:
          files: ["${config-path}/internal/runner/**", "${config-path}/internal/geom/**", "${config-path}/assets/**",
            "${config-path}/docs/**", "${config-path}/*.go", "!$test"]
          list-mode: lax
          allow: [zonescope/internal/runner, zonescope/internal/geom, zonescope/assets, zonescope/docs]
          deny: &no-widgets
            - &upward {pkg: zonescope/, desc: imports run only to the same or a lower layer}
            - {pkg: fyne.io/, desc: "only internal/pane, ui and app have widgets"}
        data:
          files: ["${config-path}/engine/signal/**", "${config-path}/internal/zone/**",
            "${config-path}/internal/store/**", "!$test"]
          list-mode: lax
          allow: [zonescope/internal/runner, zonescope/internal/geom, zonescope/assets, zonescope/docs,
            zonescope/engine/signal, zonescope/internal/zone, zonescope/internal/store]
          deny: *no-widgets
        language:
          files: ["${config-path}/internal/lang/**", "!$test"]
          list-mode: lax
          allow: [zonescope/internal/runner, zonescope/internal/geom, zonescope/assets, zonescope/docs,
            zonescope/engine/signal, zonescope/internal/zone, zonescope/internal/store, zonescope/internal/lang]
          deny: *no-widgets
        engine:
          files: ["${config-path}/engine/**", "!${config-path}/engine/signal/**",
            "${config-path}/internal/machine/**", "!$test"]
          list-mode: lax
          allow: [zonescope/internal/runner, zonescope/internal/geom, zonescope/assets, zonescope/docs,
            zonescope/internal/zone, zonescope/internal/machine,
            zonescope/internal/store, zonescope/internal/lang, zonescope/engine]
          deny: *no-widgets
        analysis:
          files: ["${config-path}/internal/learn/**", "${config-path}/internal/requirement/**",
            "${config-path}/internal/listing/**", "${config-path}/internal/picture/**",
            "${config-path}/internal/charts/**", "${config-path}/internal/wording/**", "!$test"]
          list-mode: lax
          allow: [zonescope/internal/runner, zonescope/internal/geom, zonescope/assets, zonescope/docs,
            zonescope/internal/zone, zonescope/internal/machine,
            zonescope/internal/store, zonescope/internal/lang, zonescope/engine, zonescope/internal/learn,
            zonescope/internal/requirement, zonescope/internal/listing, zonescope/internal/picture,
            zonescope/internal/charts, zonescope/internal/wording]
          deny: *no-widgets
        io:
          files: ["${config-path}/io/**", "${config-path}/internal/logset/**", "${config-path}/internal/export/**",
            "${config-path}/internal/logpath/**", "${config-path}/internal/campaign/**", "!$test"]
          list-mode: lax
          allow: [zonescope/internal/runner, zonescope/internal/geom, zonescope/assets, zonescope/docs,
            zonescope/internal/zone, zonescope/internal/machine,
            zonescope/internal/store, zonescope/internal/lang, zonescope/engine, zonescope/internal/learn,
            zonescope/internal/requirement, zonescope/internal/listing, zonescope/internal/picture,
            zonescope/internal/charts, zonescope/internal/wording, zonescope/io, zonescope/internal/logset,
            zonescope/internal/export, zonescope/internal/logpath, zonescope/internal/campaign]
          deny: *no-widgets
        pane:
          files: ["${config-path}/internal/pane/**", "!$test"]
          list-mode: lax
          allow: [zonescope/internal/runner, zonescope/internal/geom, zonescope/assets, zonescope/docs,
            zonescope/internal/zone, zonescope/internal/machine,
            zonescope/internal/store, zonescope/internal/lang, zonescope/engine, zonescope/internal/learn,
            zonescope/internal/requirement, zonescope/internal/listing, zonescope/internal/picture,
            zonescope/internal/charts, zonescope/internal/wording, zonescope/internal/pane]
          deny: [*upward]
        ui:
          files: ["${config-path}/ui/**", "!$test"]
          list-mode: lax
          allow: [zonescope/internal/runner, zonescope/internal/geom, zonescope/assets, zonescope/docs,
            zonescope/internal/zone, zonescope/internal/machine,
            zonescope/internal/store, zonescope/internal/lang, zonescope/engine, zonescope/internal/learn,
            zonescope/internal/requirement, zonescope/internal/listing, zonescope/internal/picture,
            zonescope/internal/charts, zonescope/internal/wording, zonescope/internal/pane, zonescope/ui]
          deny: [*upward]
        app:
          files: ["${config-path}/app/**", "!$test"]
          list-mode: lax
          allow: [zonescope/internal/runner, zonescope/internal/geom, zonescope/assets, zonescope/docs,
            zonescope/internal/zone, zonescope/internal/machine,
            zonescope/internal/store, zonescope/internal/lang, zonescope/engine, zonescope/internal/learn,
            zonescope/internal/requirement, zonescope/internal/listing, zonescope/internal/picture,
            zonescope/internal/charts, zonescope/internal/wording, zonescope/io, zonescope/internal/logset,
            zonescope/internal/pane, zonescope/ui, zonescope/internal/export, zonescope/internal/logpath,
            zonescope/internal/campaign, zonescope/app]
          deny: [*upward]
        no-layer: # a package that no rule above names may import nothing, and no layer may import it
          files: [$all, "!${config-path}/*.go", "!${config-path}/internal/runner/**",
            "!${config-path}/internal/geom/**", "!${config-path}/assets/**", "!${config-path}/docs/**",
            "!${config-path}/internal/zone/**", "!${config-path}/internal/machine/**",
            "!${config-path}/internal/store/**", "!${config-path}/internal/lang/**", "!${config-path}/engine/**",
            "!${config-path}/internal/learn/**", "!${config-path}/internal/requirement/**",
            "!${config-path}/internal/listing/**", "!${config-path}/internal/picture/**",
            "!${config-path}/internal/charts/**", "!${config-path}/io/**", "!${config-path}/internal/pane/**",
            "!${config-path}/internal/logset/**", "!${config-path}/internal/export/**",
            "!${config-path}/internal/campaign/**", "!${config-path}/internal/wording/**",
            "!${config-path}/internal/logpath/**", "!${config-path}/ui/**", "!${config-path}/app/**"]
          list-mode: strict
          allow: [give-this-package-a-layer]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets:
      - std-error-handling # Close, Remove and printing

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
