# Programs of others on a shared ITK, for ./run test ants and ./run benchmark overrides.
name: ants
channels:
  - conda-forge
  - nodefaults
dependencies:
  - ants 2.6.*
  - libitk 5.4.*
  - simpleitk
