# A module's Python wrapping needs an ITK build tree with wrapping on, and no package has one. This makes the smallest
# that serves: the part of ITK's libraries that we link, and the type files that our wrappers import. The official wheels
# supply ITK's own Python modules at run time. The tree is built once per user, in a cache keyed by its recipe and the
# compiler.

include("${CMAKE_CURRENT_LIST_DIR}/CastXML.cmake")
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

function(_fastfiltering_replace file old new)
  file(READ "${file}" text)
  string(REPLACE "${old}" "${new}" changed "${text}")
  if(changed STREQUAL text)
    message(FATAL_ERROR "${file} does not hold the text: ${old}")
  endif()
  file(WRITE "${file}" "${changed}")
endfunction()

function(_fastfiltering_patch_itk source)
  # The wheels make TBB the default threader of the whole process, but ship none of its headers. Our copy of ITKCommon
  # would then refuse to construct a filter, so it takes ITK's pool instead.
  _fastfiltering_replace("${source}/Modules/Core/Common/src/itkMultiThreaderBase.cxx"
    "itkGenericExceptionMacro(\"ITK has been built without TBB support!\");" "return PoolMultiThreader::New();")
  # A set has another order in each run, so the wrappers would never be found in ccache.
  _fastfiltering_replace("${source}/Wrapping/Generators/SwigInterface/igenerator.py"
    "for src in used_sources:" "for src in sorted(used_sources):")
endfunction()

function(_fastfiltering_build_itk root)
  execute_process(
    COMMAND
      "${CMAKE_COMMAND}" -S "${root}/source" -B "${root}/build" -G Ninja
      "-DCMAKE_C_COMPILER=${CMAKE_C_COMPILER}" "-DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}"
      "-DPython3_EXECUTABLE=${Python3_EXECUTABLE}" "-DCASTXML_EXECUTABLE=${CASTXML_EXECUTABLE}"
      "-DCMAKE_MAKE_PROGRAM=${CMAKE_MAKE_PROGRAM}" -DCMAKE_BUILD_TYPE=Release
      "-DCMAKE_PROJECT_ITK_INCLUDE=${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WrappingTreeSources.cmake"
      -DBUILD_SHARED_LIBS=OFF -DBUILD_TESTING=OFF -DITK_FORBID_DOWNLOADS=ON
      -DITK_USE_KWSTYLE=OFF -DITK_USE_CLANG_FORMAT=OFF
      -DITK_BUILD_DEFAULT_MODULES=OFF -DITKGroup_Core=OFF
      -DModule_ITKConvolution=ON -DModule_ITKMathematicalMorphology=ON -DModule_ITKRegistrationCommon=ON
      -DModule_ITKBinaryMathematicalMorphology=ON
      -DModule_ITKMesh=ON # ITKCommon's wrap files include itkMeshRegion.h.
      -DITK_WRAP_PYTHON=ON -DITK_USE_SYSTEM_CASTXML=ON -DITK_USE_SYSTEM_SWIG=ON
      # The types and dimensions of the official wheels.
      "-DITK_WRAP_IMAGE_DIMS=2;3;4" -DITK_WRAP_unsigned_short=ON -DITK_WRAP_double=ON -DITK_WRAP_complex_double=ON
    OUTPUT_VARIABLE log ERROR_VARIABLE log RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "ITK could not be configured:\n${log}")
  endif()
  execute_process(
    COMMAND "${CMAKE_COMMAND}" --build "${root}/build" --target
      ITKConvolutionSwig ITKMathematicalMorphologySwig ITKRegistrationCommonSwig ITKPyBaseSwig FastFilteringNeeds
    COMMAND_ERROR_IS_FATAL ANY)
endfunction()

# Sets `result` to the tree's folder in the cache.
function(_fastfiltering_tree_folder result)
  if(DEFINED ENV{FASTFILTERING_CACHE})
    set(cache "$ENV{FASTFILTERING_CACHE}")
  elseif(DEFINED ENV{XDG_CACHE_HOME})
    set(cache "$ENV{XDG_CACHE_HOME}/fastfiltering")
  else()
    set(cache "$ENV{HOME}/.cache/fastfiltering")
  endif()
  set(key "${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION} ${CMAKE_CXX_COMPILER} ${CMAKE_SYSTEM_PROCESSOR}")
  foreach(part "" Sources Types)
    file(SHA256 "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WrappingTree${part}.cmake" recipe)
    string(SHA256 key "${key} ${recipe}")
  endforeach()
  string(SUBSTRING "${key}" 0 10 key)
  set(${result} "${cache}/itk-${FastFiltering_ITK_VERSION}-${key}" PARENT_SCOPE)
endfunction()

# Makes `folder` an ITK_DIR, and builds the tree behind it if the cache lacks that.
function(fastfiltering_wrapping_tree folder)
  # Whatever the machine lacks is found before the long work.
  find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter Development.SABIModule)
  fastfiltering_find_castxml()
  set(ITK_USE_SYSTEM_CASTXML ON CACHE BOOL "")
  set(ITK_USE_SYSTEM_SWIG ON CACHE BOOL "")

  _fastfiltering_tree_folder(root)
  file(LOCK "${root}.lock" GUARD FUNCTION)
  if(NOT EXISTS "${root}/complete")
    message(STATUS "Building ITK's wrapping types in ${root}; this happens once")
    include("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WrappingTreeTypes.cmake")
    file(REMOVE_RECURSE "${root}")
    _fastfiltering_unpack_itk("${root}")
    _fastfiltering_patch_itk("${root}/source")
    fastfiltering_trim_wrapping("${root}/source")
    _fastfiltering_build_itk("${root}")
    file(TOUCH "${root}/complete")
  endif()

  # A module writes its library and its wrappers into ITK_DIR. So that two builds do not take each other's, each has
  # a copy of the few files that are looked for there.
  file(COPY "${root}/build/CMakeCache.txt" "${root}/build/ITKConfig.cmake" "${root}/build/ITKConfigVersion.cmake"
       DESTINATION "${folder}")
  file(COPY "${root}/build/Wrapping/Typedefs" DESTINATION "${folder}/Wrapping")
endfunction()
