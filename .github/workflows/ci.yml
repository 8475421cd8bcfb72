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
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        node: [20, 24]
    # As root on Debian, the tests install what they lack. Some make namespaces and mounts, which takes the privileges.
    container:
      image: node:${{ matrix.node }}-bookworm
      options: --privileged --init
    steps:
      # The whole history, since the tests build the released commit from it.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      # The checkout belongs to the runner's user, and the tests clone it as root.
      - run: git config --system --add safe.directory '*'
      - uses: mamba-org/setup-micromamba@v2
      # Other projects' test files, laid out as docs/contributing.md says. A fork has none, and skips their tests.
      - if: vars.PUBLIC_FIXTURES_REPOSITORY != ''
        uses: actions/checkout@v4
        with:
          repository: ${{ vars.PUBLIC_FIXTURES_REPOSITORY }}
          path: .cache/public
      - run: bash .ci/run
        env:
          HASHLOOM_PUBLIC_FIXTURES: ${{ vars.PUBLIC_FIXTURES_REPOSITORY != '' && '.cache/public' || 'none' }}
