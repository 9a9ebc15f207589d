# What `make lint` and `make test` run. The commands are spelt out, since Windows has no make.
name: Tests

on:
  push:
    branches-ignore: [main] # there, pages.yml calls this workflow
  pull_request:
  workflow_dispatch:
  workflow_call:
    inputs:
      newest:
        description: Install the newest versions, and not those in constraints.txt
        type: boolean
        default: false

permissions:
  contents: read

env:
  PINS: ${{ !inputs.newest && '-c constraints.txt' || '' }}

jobs:
  lint:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python -m pip install ${{ env.PINS }} -e ".[test]"
      - run: ruff check .
      - run: ruff format --check .
      - run: mypy

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install ${{ env.PINS }} -e ".[test]"
      - run: python -m pytest -n 2 --dist loadscope -m "not slow"
