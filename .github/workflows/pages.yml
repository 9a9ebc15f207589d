# Publishes the site, if the tests pass.
# Once, in the repository's settings, set Pages ▸ Source to "GitHub Actions".
name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages

jobs:
  tests:
    uses: ./.github/workflows/tests.yml

  build:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      # The newest frames are restored, and the build draws again only those that are out of date.
      - uses: actions/cache@v5
        with:
          path: .frames
          key: frames-${{ github.sha }}
          restore-keys: frames-
      - run: make site
        env:
          PIP_CONSTRAINT: ${{ github.workspace }}/constraints.txt
      - uses: actions/upload-pages-artifact@v5
        with:
          path: site

  publish:
    needs: [tests, build]
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
