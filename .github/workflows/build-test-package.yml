# This workflow also builds for macOS and Windows. It has never been run.
name: Build, test, package

on: [push, pull_request]

jobs:
  cxx-build-workflow:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-cxx.yml@v5.4.6

  python-build-workflow:
    uses: InsightSoftwareConsortium/ITKRemoteModuleBuildTestPackageAction/.github/workflows/build-test-package-python.yml@v5.4.6
    with:
      python3-minor-versions: '["11"]' # The stable ABI serves all later versions.
    secrets:
      pypi_password: ${{ secrets.pypi_password }}

  run-test-and-lint:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
