# Holds a pull request's codecs to those of the branch that it would join. Copy this file as it is,
# beside a harness.toml such as `harness init --codec c` writes, and see docs/regressions.md.
# The repository variables HARNESS_CONFIG and HARNESS_GIT name another config, and the harness's source.
name: benchmark

on: pull_request

permissions:
  contents: read

env:
  CONFIG: ${{ vars.HARNESS_CONFIG || 'harness.toml' }}
  SOURCE: ${{ vars.HARNESS_GIT }}

jobs:
  diff:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          # The commit under test is a merge, whose first parent is the base.
          fetch-depth: 0
          submodules: recursive
      - name: Install the harness
        if: hashFiles(env.CONFIG) != ''
        # The name `harness` alone would install a stranger's crate.
        run: |
          rustup toolchain install 1.95 --profile minimal
          cargo +1.95 install --locked --git "${SOURCE:?set the variable HARNESS_GIT to the address that you cloned the harness from}" harness
      # A config with `instructions = true` also needs: sudo apt-get install -y valgrind
      - name: Compare
        if: hashFiles(env.CONFIG) != ''
        run: harness diff "$CONFIG" HEAD^1 HEAD --format markdown --out "$RUNNER_TEMP/diff" >> "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v7
        if: ${{ !cancelled() && hashFiles(env.CONFIG) != '' }}
        with:
          name: benchmark
          path: ${{ runner.temp }}/diff
