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
        include:
          # What is built on a newer system does not load on this one, or on Debian 12.
          - os: ubuntu-24.04
            container: ubuntu:22.04
            flags: --portable
          - os: windows-latest
          - os: macos-latest
            targets: x86_64-apple-darwin aarch64-apple-darwin
            flags: --universal
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    steps:
      - if: matrix.container
        run: |
          apt-get update
          apt-get install -y --no-install-recommends build-essential ca-certificates curl git
          curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - uses: actions/checkout@v6
      - run: rustup toolchain install stable --profile minimal && rustup default stable
        shell: bash
      - run: rustup target add ${{ matrix.targets }}
        if: matrix.targets
      - run: cargo xtask package ${{ matrix.flags }}
      - uses: actions/upload-artifact@v6
        with:
          name: auricle-${{ matrix.os }}
          path: target/auricle-*.tar.gz
          if-no-files-found: error
