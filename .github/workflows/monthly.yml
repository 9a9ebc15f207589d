# The tests on the newest versions of every library. It is a file of its own because GitHub turns
# off a workflow with a schedule after 60 days without activity, and its other triggers with it.
name: Monthly

on:
  schedule:
    - cron: "17 4 1 * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    uses: ./.github/workflows/tests.yml
    with:
      newest: true

  # Among these are the browser's, which notice a JupyterLab that breaks the labs or the slides.
  slow:
    runs-on: ubuntu-latest # which has Chromium
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install -e ".[test]"
      - run: python -m pytest -n 2 --dist loadscope -m slow tests

  readme:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install -r requirements.txt
      - run: pytest --nbval notebooks
