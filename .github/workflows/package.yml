name: Package

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install stable --profile minimal && rustup default stable
        shell: bash
      - run: cargo xtask package
      - uses: actions/upload-artifact@v4
        with:
          name: auricle-${{ matrix.os }}
          path: target/auricle-*.tar.gz
          if-no-files-found: error
