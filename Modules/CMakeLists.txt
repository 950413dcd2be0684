# The algorithms know nothing of ITK. They end up in the one library; the tests also link them directly.
file(GLOB sources CONFIGURE_DEPENDS */*.cxx)
add_library(FastFilteringAlgorithms OBJECT ${sources})
target_include_directories(FastFilteringAlgorithms PUBLIC . ../include)
target_compile_features(FastFilteringAlgorithms PUBLIC cxx_std_17)
set_target_properties(FastFilteringAlgorithms PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                                         VISIBILITY_INLINES_HIDDEN ON)

if(NOT MSVC)
  set_source_files_properties(Overrides/Recursion.cxx PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
endif()

# On x86 this leaves the baseline, AVX2 and one AVX-512 target, and on Arm it leaves NEON. Scalable vectors cannot be
# held in the arrays of the FFT and the transposition, and GCC 12 crashes on some of our other uses of them.
set(redundant "HWY_SSSE3|HWY_SSE4|(HWY_AVX3-1)|HWY_NEON|HWY_NEON_BF16")
set(scalable "HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV")
target_compile_definitions(FastFilteringAlgorithms
                           PUBLIC "HWY_DISABLED_TARGETS=(((${redundant})&~HWY_BASELINE_TARGETS)|${scalable})")

if(hwy_FOUND)
  target_link_libraries(FastFilteringAlgorithms PUBLIC hwy::hwy)
elseif(ITK_FORBID_DOWNLOADS AND NOT FETCHCONTENT_SOURCE_DIR_FASTFILTERINGHIGHWAY)
  message(
    FATAL_ERROR
      "FastFiltering needs Highway, and ITK_FORBID_DOWNLOADS is on. Install Highway 1.2 or later and leave "
      "FastFiltering_USE_SYSTEM_HIGHWAY on, or set FETCHCONTENT_SOURCE_DIR_FASTFILTERINGHIGHWAY to its source.")
else()
  include(FetchContent)
  if(POLICY CMP0135)
    cmake_policy(SET CMP0135 NEW)
  endif()
  include(../cmake/SourceArchives.cmake)
  set(version 1.3.0)
  fastfiltering_debian_url(debian "h/highway/highway_${version}.orig.tar.gz")
  FetchContent_Declare(
    FastFilteringHighway
    URL "https://github.com/google/highway/archive/${version}.tar.gz" ${debian}
    URL_HASH SHA256=07b3c1ba2c1096878a85a31a5b9b3757427af963b1141ca904db2f9f4afe0bc2
    SOURCE_SUBDIR hwy) # which has no CMakeLists.txt: only the dispatcher is compiled
  FetchContent_MakeAvailable(FastFilteringHighway)
  set(highway "${fastfilteringhighway_SOURCE_DIR}")
  target_sources(FastFilteringAlgorithms PRIVATE "${highway}/hwy/abort.cc" "${highway}/hwy/targets.cc")
  target_include_directories(FastFilteringAlgorithms SYSTEM PUBLIC "${highway}")
  # Under a namespace of its own, this copy cannot clash with one in the user's program.
  target_compile_definitions(FastFilteringAlgorithms PUBLIC HWY_STATIC_DEFINE hwy=itk_fastfiltering_hwy)
endif()
