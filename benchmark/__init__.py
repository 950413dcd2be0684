"""Times the filters against their peers. `./run benchmark --help` says how to run it."""
