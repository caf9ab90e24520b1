name: test
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements.lock
      - if: runner.os == 'Linux'
        run: bash .ci/run
      # The README's commands without make. The browser tests run on Linux.
      - if: runner.os != 'Linux'
        run: python -m pip install -c requirements.lock -e ".[lab,dask,formats,html,test]"
      - if: runner.os != 'Linux'
        run: python -m pytest -n 2 --dist worksteal -m "not browser"
