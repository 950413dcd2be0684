# How one wrapped library is made of its .wrap file, by ITK's macros.

# What the libraries do to join the interpreter.
add_library(FastFilteringInterpreter STATIC itkFastFilteringInterpreter.cxx)
target_compile_definitions(FastFilteringInterpreter PRIVATE Py_LIMITED_API=0x030b0000)
target_link_libraries(FastFilteringInterpreter PUBLIC FastFiltering)
set_target_properties(FastFilteringInterpreter PROPERTIES POSITION_INDEPENDENT_CODE ON)

# A library has one submodule. For each, SWIG would parse ITK's classes again, and the compiler would instantiate the
# images and their bases again.
function(_fastfiltering_write_submodule file library)
  set(text "set(WRAPPER_AUTO_INCLUDE_HEADERS ON)\ninclude(\"${CMAKE_CURRENT_SOURCE_DIR}/${library}.wrap\")\n")
  string(APPEND text [[string(APPEND ITK_WRAP_PYTHON_SWIG_EXT "%{ void FastFilteringJoinInterpreter(); %}\n"
                                                             "%init %{ FastFilteringJoinInterpreter(); %}\n")]])
  file(CONFIGURE OUTPUT "${file}" CONTENT "${text}" @ONLY)
endfunction()

function(_fastfiltering_tune_extension target)
  # No pixel loop is compiled here, and any optimisation would double the time of the build.
  set_property(TARGET ${target} PROPERTY INTERPROCEDURAL_OPTIMIZATION_RELEASE OFF)
  if(NOT MSVC)
    target_compile_options(${target} PRIVATE -O0)
  endif()
  # Symbols that are not exported need no look-up when Python loads the library.
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    target_link_options(${target} PRIVATE "LINKER:--version-script,${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
    # Of a template that both instantiate, the linker takes the first copy. That must be the algorithms' optimised one.
    if(NOT BUILD_SHARED_LIBS)
      target_link_options(${target} PRIVATE "LINKER:--gc-sections,--whole-archive,$<TARGET_FILE:FastFiltering>,--no-whole-archive")
    endif()
  endif()
endfunction()

macro(fastfiltering_library library)
  itk_wrap_module(${library})
  list(APPEND WRAP_ITK_MODULES ${library})
  set(${library}_SOURCE_DIR "${FastFiltering_SOURCE_DIR}")
  set(WRAPPER_LIBRARY_LINK_LIBRARIES FastFilteringInterpreter ITKCommon)

  # Python also loads a library's dependencies whole, which takes seconds. Ours need only single classes of ITK's other
  # modules, so they read their type files without depending on them.
  set(WRAPPER_LIBRARY_DEPENDS ITKCommon FastFiltering ${ARGN})
  list(REMOVE_ITEM WRAPPER_LIBRARY_DEPENDS ${library})
  set(described_modules ITKConvolution ITKMathematicalMorphology ITKRegistrationCommon)
  foreach(described IN LISTS described_modules)
    string(APPEND SWIG_INTERFACE_MDX_CONTENT "${described}.mdx\n")
  endforeach()

  set(WRAPPER_LIBRARY_SOURCE_DIR "${CMAKE_CURRENT_BINARY_DIR}/${library}")
  _fastfiltering_write_submodule("${WRAPPER_LIBRARY_SOURCE_DIR}/itk${library}Classes.wrap" ${library})
  itk_auto_load_submodules()
  string(APPEND ITK_WRAP_PYTHON_LIBRARY_IMPORTS "import itk.FastFilteringSupport\nitk.FastFilteringSupport.adapt(globals())\n")
  itk_end_wrap_module()

  # Type files that this build makes must be written before they are read.
  foreach(described IN LISTS described_modules ITEMS FastFiltering ${ARGN})
    if(TARGET ${described}Swig AND NOT described STREQUAL "${library}")
      add_dependencies(${library}Swig ${described}Swig)
    endif()
  endforeach()
  _fastfiltering_tune_extension(${library}Python)
endmacro()
