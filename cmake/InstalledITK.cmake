# The build against an installed ITK. ITK's module macros would write into its prefix, so this uses plain targets.

include(CMakePackageConfigHelpers)
include(GenerateExportHeader)
include(GNUInstallDirs)

option(BUILD_SHARED_LIBS "Build a shared library." ${ITK_BUILD_SHARED})
option(BUILD_TESTING "Build the tests, which need GoogleTest." OFF)
option(FastFiltering_BUILD_EXAMPLES "Build the examples and the demo." OFF)
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build." FORCE)
endif()

# Reads the dependencies out of itk-module.cmake, so that they are listed once.
function(itk_module name)
  cmake_parse_arguments(PARSE_ARGV 1 module "ENABLE_SHARED;EXCLUDE_FROM_DEFAULT" DESCRIPTION
                        "DEPENDS;COMPILE_DEPENDS;TEST_DEPENDS")
  set(FastFiltering_DEPENDS ${module_DEPENDS} ${module_COMPILE_DEPENDS} PARENT_SCOPE)
endfunction()
include(itk-module.cmake)

add_subdirectory(src)
add_library(FastFiltering::FastFiltering ALIAS FastFiltering)
itk_module_config(needed ${FastFiltering_DEPENDS})
target_link_libraries(FastFiltering PUBLIC ${needed_LIBRARIES} ${needed_INTERFACE_LIBRARIES}) # the latter from ITK 6 on
target_link_directories(FastFiltering PUBLIC ${needed_LIBRARY_DIRS})
target_include_directories(FastFiltering SYSTEM PUBLIC "$<BUILD_INTERFACE:${needed_INCLUDE_DIRS}>")
target_include_directories(
  FastFiltering PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${PROJECT_BINARY_DIR}/include>"
                       "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/FastFiltering>")
target_compile_features(FastFiltering PUBLIC cxx_std_17)
set_target_properties(
  FastFiltering PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
                           VERSION ${PROJECT_VERSION} INSTALL_RPATH_USE_LINK_PATH ON)
generate_export_header(FastFiltering EXPORT_FILE_NAME include/FastFilteringExport.h EXPORT_MACRO_NAME FastFiltering_EXPORT)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/FastFiltering")
install(TARGETS FastFiltering FastFilteringOverrides FastFilteringAccelerate EXPORT FastFilteringTargets)
install(EXPORT FastFilteringTargets NAMESPACE FastFiltering:: DESTINATION "${package_folder}")
install(DIRECTORY include/ "${PROJECT_BINARY_DIR}/include/" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/FastFiltering")
configure_file(cmake/FastFilteringConfig.cmake.in package/FastFilteringConfig.cmake @ONLY)
write_basic_package_version_file(package/FastFilteringConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY "${PROJECT_BINARY_DIR}/package/" DESTINATION "${package_folder}")

# Sets `itk_libraries` for the programs of a folder. They register ITK's file formats, and its FFT, which they compare with.
macro(fastfiltering_use_itk)
  if(ITK_VERSION_MAJOR LESS 6)
    include(${ITK_USE_FILE})
    set(itk_libraries ${ITK_LIBRARIES})
  else()
    itk_generate_factory_registration(ImageIO FFTImageFilterInit)
    set(itk_libraries ${ITK_INTERFACE_LIBRARIES} ITK::ITKImageIO ITK::ITKFFTImageFilterInit)
  endif()
endmacro()

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(test)
endif()
if(FastFiltering_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
