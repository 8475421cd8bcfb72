name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      matrix:
        node: [20, 24]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: mamba-org/setup-micromamba@v2
      # Other projects' test files, laid out as docs/contributing.md says.
      - uses: actions/checkout@v4
        with:
          repository: ${{ vars.PUBLIC_FIXTURES_REPOSITORY }}
          path: .cache/public
      - run: bash .ci/run
        env:
          HASHLOOM_PUBLIC_FIXTURES: .cache/public
