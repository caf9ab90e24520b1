# The lock hides what a new release of a dependency breaks, and `pip install .` does not use it.
name: newest
on:
  schedule:
    - cron: "17 4 1 * *"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
      - run: python -m pip install --upgrade -e ".[lab,dask,formats,html,test]"
      - run: python -m pytest -n 2 --dist worksteal -m "not browser"
