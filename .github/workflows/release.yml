name: Release

# A tag such as v0.2.0 drafts a release with the command, the wheels and the source distribution. A run by hand only
# builds them.
on:
  push:
    tags: ["v[0-9]*"]
  workflow_dispatch:

permissions:
  contents: read

env:
  CARGO_INCREMENTAL: 0
  RUSTUP_TOOLCHAIN: "1.95"

defaults:
  run:
    shell: bash

jobs:
  sdist:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - name: Check that the tag and both packages have one version
        if: github.ref_type == 'tag'
        run: |
          versions=$(cargo metadata --locked --no-deps --format-version 1 | jq -r '[.packages[].version] | unique | join(" ")')
          test "v$versions" = "$GITHUB_REF_NAME" || { echo "the packages have $versions" >&2; exit 1; }
      - run: pipx run maturin==1.16.0 sdist --out dist
      - uses: actions/upload-artifact@v4
        with:
          name: sdist
          path: dist

  build:
    needs: sdist
    strategy:
      fail-fast: false
      matrix:
        include:
          # Linux builds use glibc 2.28, so that they run on the older systems of clusters.
          - { target: x86_64-unknown-linux-gnu, os: ubuntu-latest, image: manylinux_2_28_x86_64 }
          - { target: aarch64-unknown-linux-gnu, os: ubuntu-24.04-arm, image: manylinux_2_28_aarch64 }
          - { target: aarch64-apple-darwin, os: macos-latest }
          - { target: x86_64-apple-darwin, os: macos-15-intel }
          - { target: x86_64-pc-windows-msvc, os: windows-latest }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.image && format('quay.io/pypa/{0}', matrix.image) || '' }}
    timeout-minutes: 90
    env:
      NAME: shoalscan-${{ matrix.target }}
    steps:
      - uses: actions/checkout@v4
      - name: Set up the container
        if: matrix.image
        run: |
          curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          printf '%s\n' "$HOME/.cargo/bin" /opt/python/cp311-cp311/bin >>"$GITHUB_PATH"
      - uses: actions/setup-python@v5
        if: ${{ !matrix.image }}
        with:
          python-version: "3.11"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - name: Link the C runtime in, as Windows may lack it
        if: runner.os == 'Windows'
        run: echo 'RUSTFLAGS=-C target-feature=+crt-static' >>"$GITHUB_ENV"
      - name: Build the command
        run: |
          cargo build --release --locked
          mkdir dist "$NAME"
          cp -r README.md LICENSE CITATION.cff data docs "$NAME"
          if [ "$RUNNER_OS" = Windows ]; then
            cp target/release/shoalscan.exe "$NAME"
            7z a "dist/$NAME.zip" "$NAME"
          else
            cp target/release/shoalscan "$NAME"
            tar -czf "dist/$NAME.tar.gz" "$NAME"
          fi
      - name: Build the wheel
        run: |
          python -m pip install maturin==1.16.0
          python -m maturin build --release --compatibility pypi --out dist
      - name: Test the installed wheel against the command
        run: |
          python -m pip install --only-binary :all: dist/*.whl polars pytest
          export SHOALSCAN_CHECKOUT=$GITHUB_WORKSPACE SHOALSCAN_COMMAND=$GITHUB_WORKSPACE/$NAME/shoalscan
          cp -r bindings/python/tests wheel-tests
          cd wheel-tests
          python -m pytest
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: dist

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - name: Draft the release
        working-directory: dist
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- * >../SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./* ../SHA256SUMS
