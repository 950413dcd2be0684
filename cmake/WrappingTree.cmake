# A module's Python wrapping needs an ITK build tree with wrapping on, and no package has one. This
# makes the smallest that serves: ITK's C++ libraries and the type files that our wrappers import.
# The official wheels supply ITK's own Python modules at run time. The tree is built once per user,
# in a cache keyed by this file and the compiler.

include("${CMAKE_CURRENT_LIST_DIR}/SourceArchives.cmake")

set(FastFiltering_ITK_VERSION 5.4.7)

function(_fastfiltering_unpack_itk root)
  set(version ${FastFiltering_ITK_VERSION})
  set(sources
      "https://github.com/InsightSoftwareConsortium/ITK/archive/v${version}.tar.gz"
      c953ad7957c481dbb17cfebf03fc61e5252b2be7ccf6757d1234b48ac99914f8)
  fastfiltering_debian_url(debian "i/insighttoolkit5/insighttoolkit5_${version}.orig.tar.xz")
  if(debian)
    list(APPEND sources "${debian}" 339134599f7b7c3cbeed8f5e2a59d0a218ec7e93c5c6a08f347fce73ba85f03c)
  endif()
  fastfiltering_download("${root}/archive" ${sources})
  file(ARCHIVE_EXTRACT INPUT "${root}/archive" DESTINATION "${root}/unpacked")
  file(GLOB top LIST_DIRECTORIES ON "${root}/unpacked/*")
  file(RENAME "${top}" "${root}/source")
  file(REMOVE_RECURSE "${root}/archive" "${root}/unpacked" "${root}/source/.ExternalData")
endfunction()

# Leaves ITKCommon's wrapping whole, and of the other modules' only the classes that ours use.
function(_fastfiltering_trim_wrapping source)
  set(keep_ITKConvolution itkConvolutionImageFilterBase)
  set(keep_ITKMathematicalMorphology itkFlatStructuringElement)
  set(keep_ITKRegistrationCommon itkMultiResolutionPyramidImageFilter)
  file(GLOB lists "${source}/Modules/*/*/wrapping/CMakeLists.txt")
  foreach(list IN LISTS lists)
    get_filename_component(folder "${list}" DIRECTORY)
    file(STRINGS "${list}" declaration REGEX "^itk_wrap_module")
    string(REGEX REPLACE ".*\\((.*)\\).*" "\\1" module "${declaration}")
    if(DEFINED keep_${module})
      file(GLOB unused "${folder}/*.wrap")
      list(REMOVE_ITEM unused "${folder}/${keep_${module}}.wrap")
      file(REMOVE ${unused})
      file(WRITE "${list}" "itk_wrap_module(${module})\nset(WRAPPER_LIBRARY_DEPENDS ITKCommon)\n"
                           "itk_auto_load_submodules()\nitk_end_wrap_module()\n")
    elseif(NOT module STREQUAL "ITKCommon")
      file(REMOVE_RECURSE "${folder}")
    endif()
  endforeach()
endfunction()

# The wheels make TBB the default threader of the whole process, but ship none of its headers. Our
# copy of ITKCommon would then refuse to construct a filter, so it takes ITK's pool instead.
function(_fastfiltering_use_pool_for_tbb source)
  set(file "${source}/Modules/Core/Common/src/itkMultiThreaderBase.cxx")
  set(refusal "itkGenericExceptionMacro(\"ITK has been built without TBB support!\");")
  file(READ "${file}" text)
  string(REPLACE "${refusal}" "return PoolMultiThreader::New();" changed "${text}")
  if(changed STREQUAL text)
    message(FATAL_ERROR "${file} does not hold the line: ${refusal}")
  endif()
  file(WRITE "${file}" "${changed}")
endfunction()

function(_fastfiltering_build_itk root)
  execute_process(
    COMMAND
      "${CMAKE_COMMAND}" -S "${root}/source" -B "${root}/build" -G Ninja -Wno-dev
      "-DCMAKE_C_COMPILER=${CMAKE_C_COMPILER}" "-DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}"
      "-DPython3_EXECUTABLE=${Python3_EXECUTABLE}" "-DCASTXML_EXECUTABLE=${CASTXML_EXECUTABLE}"
      "-DCMAKE_MAKE_PROGRAM=${CMAKE_MAKE_PROGRAM}" -DCMAKE_BUILD_TYPE=Release
      -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF -DITK_FORBID_DOWNLOADS=ON
      -DITK_USE_KWSTYLE=OFF -DITK_USE_CLANG_FORMAT=OFF
      -DITK_BUILD_DEFAULT_MODULES=OFF -DITKGroup_Core=OFF
      -DModule_ITKConvolution=ON -DModule_ITKMathematicalMorphology=ON -DModule_ITKRegistrationCommon=ON
      -DModule_ITKMesh=ON # ITKCommon's wrap files include itkMeshRegion.h.
      -DITK_WRAP_PYTHON=ON -DITK_USE_SYSTEM_CASTXML=ON -DITK_USE_SYSTEM_SWIG=ON
      # The types and dimensions of the official wheels.
      "-DITK_WRAP_IMAGE_DIMS=2;3;4" -DITK_WRAP_unsigned_short=ON -DITK_WRAP_double=ON -DITK_WRAP_complex_double=ON
    OUTPUT_FILE "${root}/configure.log" COMMAND_ERROR_IS_FATAL ANY)
  execute_process(
    COMMAND "${CMAKE_COMMAND}" --build "${root}/build" --target
      ITKConvolutionSwig ITKMathematicalMorphologySwig ITKRegistrationCommonSwig ITKPyBaseSwig
      ITKConvolution ITKFFT ITKMathematicalMorphology ITKOptimizers ITKSpatialObjects ITKSmoothing ITKImageFeature
    COMMAND_ERROR_IS_FATAL ANY)
endfunction()

# Sets `result` to the tree's ITK_DIR, and builds the tree if the cache lacks it.
function(fastfiltering_wrapping_tree result)
  if(DEFINED ENV{FASTFILTERING_CACHE})
    set(cache "$ENV{FASTFILTERING_CACHE}")
  elseif(DEFINED ENV{XDG_CACHE_HOME})
    set(cache "$ENV{XDG_CACHE_HOME}/fastfiltering")
  else()
    set(cache "$ENV{HOME}/.cache/fastfiltering")
  endif()
  file(SHA256 "${CMAKE_CURRENT_FUNCTION_LIST_FILE}" recipe)
  string(SHA256 key "${recipe} ${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} ${CMAKE_SYSTEM_PROCESSOR}")
  string(SUBSTRING "${key}" 0 10 key)
  set(root "${cache}/itk-${FastFiltering_ITK_VERSION}-${key}")
  file(LOCK "${root}.lock" GUARD PROCESS)
  find_program(CASTXML_EXECUTABLE castxml REQUIRED)
  set(ITK_USE_SYSTEM_CASTXML ON CACHE BOOL "")
  set(ITK_USE_SYSTEM_SWIG ON CACHE BOOL "")
  if(NOT EXISTS "${root}/complete")
    message(STATUS "Building ITK's wrapping types in ${root}; this happens once")
    file(REMOVE_RECURSE "${root}")
    _fastfiltering_unpack_itk("${root}")
    _fastfiltering_trim_wrapping("${root}/source")
    _fastfiltering_use_pool_for_tbb("${root}/source")
    _fastfiltering_build_itk("${root}")
    file(TOUCH "${root}/complete")
  endif()
  set(${result} "${root}/build" PARENT_SCOPE)
endfunction()
