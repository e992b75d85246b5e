site_name: unitroot
site_description: Unit root and stationarity tests for whole panels of time series
theme:
  name: readthedocs
  highlightjs: false
extra_css: [manual.css]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [tools/api_reference.py]
            docstring_section_style: list
            group_by_category: false
            line_length: 93
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: true
            show_if_no_docstring: true
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true
validation:
  anchors: warn
  omitted_files: warn
nav:
  - Start:
      - index.md
      - choosing.md
      - migrating.md
  - Guides:
      - guides/one-series.md
      - guides/study.md
      - guides/panel.md
      - guides/forecasts.md
      - guides/pairs.md
      - guides/nightly.md
      - guides/data.md
  - Tests:
      - results.md
      - cautions.md
      - tests/adf.md
      - tests/adf-phi.md
      - tests/trend.md
      - tests/phillips-perron.md
      - tests/kpss.md
      - tests/dfgls.md
      - tests/union.md
      - tests/ng-perron.md
      - tests/ers-point-optimal.md
      - tests/kss.md
      - tests/fourier-adf.md
      - tests/fourier-kpss.md
      - tests/leybourne-mccabe.md
      - tests/variance-ratio.md
      - tests/bierens.md
      - tests/lopez.md
      - tests/recursive-adf.md
      - tests/sequential-break.md
      - tests/zivot-andrews.md
      - tests/two-breaks.md
      - tests/bai-perron.md
      - tests/gsadf.md
  - Procedures:
      - order.md
      - inttest.md
      - persistence.md
      - seasons.md
      - differencing.md
      - memory.md
      - rolling.md
      - pairs.md
      - systems.md
      - long-run.md
      - pooled.md
      - panel-cointegration.md
      - parity.md
      - diagnostics.md
      - inference.md
  - In and out:
      - data.md
      - variables.md
      - files.md
      - tables.md
      - pictures.md
      - command-line.md
      - large-data.md
      - recipes.md
  - API reference:
      - reference/unitroot.md
      - reference/pooled.md
      - reference/simulate.md
      - reference/datasets.md
      - reference/expr.md
      - reference/compat.md
  - Evidence:
      - calibration.md
      - calibration-systems.md
      - calibration-panels.md
      - calibration-cautions.md
      - replication.md
      - performance.md
      - limits.md
      - architecture.md
