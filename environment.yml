name: fastfiltering
channels:
  - conda-forge
  - nodefaults
dependencies:
  - libitk-devel 5.4.*
  - libhwy >=1.2
  - gtest
  - cxx-compiler
  - c-compiler
  - cmake >=3.22
  - ninja
  - clang-format 22.*
  - clang-tools 22.* # Before 22, clang-tidy searches the headers of ITK too, and takes five times as long.
  - clangxx 22.*
  - doxygen
  - vtk-base 9.* # for the example that renders
  - vtk-io-ffmpeg # which its CMake files refer to
  - mesalib # and OpenGL without a display
  - ruff
  - python 3.12.*
  - pip
