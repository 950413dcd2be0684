cmake_minimum_required(VERSION 3.22...4.0)
project(FastFiltering VERSION 0.1.0 LANGUAGES C CXX)

set(FastFiltering_LIBRARIES FastFiltering)

if(NOT ITK_SOURCE_DIR)
  if(SKBUILD AND NOT ITK_DIR)
    include(cmake/WrappingTree.cmake)
    fastfiltering_wrapping_tree(ITK_DIR)
  endif()
  find_package(ITK 5.4 REQUIRED)
  include(itk-module-init.cmake)
endif()

# A program that links the static library links the system's Highway too. It sees none of its headers or flags.
if(hwy_FOUND)
  set(FastFiltering_EXPORT_CODE_BUILD "if(NOT TARGET hwy::hwy)\n  find_package(hwy QUIET CONFIG HINTS \"${hwy_DIR}\")\nendif()")
  set(FastFiltering_EXPORT_CODE_INSTALL "${FastFiltering_EXPORT_CODE_BUILD}")
endif()

if(ITK_SOURCE_DIR)
  itk_module_impl()
elseif(EXISTS "${ITK_DIR}/CMakeCache.txt")
  list(APPEND CMAKE_MODULE_PATH "${ITK_CMAKE_DIR}")
  include(ITKModuleExternal)
else()
  include(cmake/InstalledITK.cmake)
endif()
