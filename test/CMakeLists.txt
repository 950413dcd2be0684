if(itk-module)
  itk_module_test()
  if(TARGET GTest::gtest_main)
    set(gtest GTest::gtest GTest::gtest_main)
  else() # ITK 5's own copy
    set(gtest GTest::GTest GTest::Main)
  endif()
  set(itk_libraries ${FastFiltering-Test_LIBRARIES})
else()
  find_package(GTest REQUIRED)
  set(gtest GTest::gtest_main)
  fastfiltering_use_itk()
  include(Programs.cmake)
endif()
include(GoogleTest)
include_directories(. ../Modules)

include(Snippets.cmake)
add_subdirectory(algorithms)

# The public filters, through the library as users link it.
add_executable(
  FastFilteringFilterTests
  ../Modules/Core/Box.cxx
  ../Modules/Core/Denormals.cxx
  contract/Allocations.cxx
  contract/Contract.cxx
  contract/ConvolutionContractTest.cxx
  contract/DeconvolutionContractTest.cxx
  contract/DerivativesContractTest.cxx
  contract/GrayCodeContractTest.cxx
  contract/HierarchyContractTest.cxx
  contract/MorphologyContractTest.cxx
  contract/OrientedContractTest.cxx
  contract/SequencyContractTest.cxx
  filters/ClassSwapTest.cxx
  filters/ConvolutionFilterTest.cxx
  filters/DenormalsTest.cxx
  filters/DerivativesSwapTest.cxx
  filters/FourierBackEnd.cxx)
target_link_libraries(FastFilteringFilterTests PRIVATE FastFiltering ${itk_libraries} ${gtest})
target_compile_definitions(FastFilteringFilterTests PRIVATE FASTFILTERING_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")

add_executable(FastFilteringOverrideTests ../Modules/Core/Box.cxx filters/OverridesTest.cxx)
target_link_libraries(FastFilteringOverrideTests PRIVATE FastFilteringOverrides ${itk_libraries} ${gtest})

foreach(program FastFilteringFilterTests FastFilteringOverrideTests)
  if(NOT MSVC)
    target_compile_options(${program} PRIVATE -O1) # ITK's templates take twice as long at -O3.
  endif()
  gtest_discover_tests(${program} NO_PRETTY_TYPES NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST PROPERTIES LABELS FastFiltering)
endforeach()
