# The algorithms alone, on every SIMD target. They need no ITK, so this folder is also a project, for cross builds.
if(CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  cmake_minimum_required(VERSION 3.22)
  project(FastFilteringAlgorithmTests CXX)
  set(GOOGLETEST_SOURCE /usr/src/googletest CACHE PATH "GoogleTest's source")
  set(BUILD_GMOCK OFF)
  add_subdirectory("${GOOGLETEST_SOURCE}" googletest EXCLUDE_FROM_ALL)
  add_subdirectory(../../Modules Modules)
  set(gtest gtest_main)
  enable_testing()
  include(GoogleTest)
endif()

add_executable(
  FastFilteringAlgorithmTests
  ApproximationTest.cxx
  AxisPassTest.cxx
  BlockMatchingTest.cxx
  ComponentsTest.cxx
  ComposeTest.cxx
  ConvolutionTest.cxx
  DerivativesTest.cxx
  EngineTest.cxx
  FourierTest.cxx
  GaussianTest.cxx
  GrayCodeTest.cxx
  HadamardHaarTest.cxx
  MatchingTest.cxx
  MedianTest.cxx
  MorphologyTest.cxx
  OrientedTest.cxx
  OverridesTest.cxx
  ReshufflingTest.cxx
  RichardsonLucyTest.cxx)
target_include_directories(FastFilteringAlgorithmTests PRIVATE ..)
target_link_libraries(FastFilteringAlgorithmTests PRIVATE FastFilteringAlgorithms ${gtest})
gtest_discover_tests(FastFilteringAlgorithmTests NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST PROPERTIES LABELS FastFiltering)
