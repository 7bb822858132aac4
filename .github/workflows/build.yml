name: build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make test

  lowest-versions:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make test-lowest

  reproduce:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make figures
      - run: make verify
      # A failed check is when the report and the tables are needed most.
      - if: ${{ !cancelled() }}
        run: make report
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: article
          if-no-files-found: error
          path: results/article.html
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: figures-tables-report
          if-no-files-found: error
          path: |
            figures/
            results/**/*.csv
            results/*.parquet
            results/summary.txt
            results/provenance.json
            results/report.html
