itk_wrap_module(FastFiltering)
include(PixelTypes.cmake)

# Python loads a module's dependencies whole, which takes seconds. Ours needs only single classes of
# the others, so it reads their type files without depending on them.
set(WRAPPER_LIBRARY_DEPENDS ITKCommon)
set(WRAPPER_LIBRARY_LINK_LIBRARIES FastFiltering ITKCommon)
string(APPEND SWIG_INTERFACE_MDX_CONTENT "ITKConvolution.mdx\nITKMathematicalMorphology.mdx\nITKRegistrationCommon.mdx\n")
# The structuring element shares its file with filters whose bases are in yet other modules.
list(APPEND WRAP_ITK_SWIG_ARGS_PYTHON -w401)

set(WRAPPER_LIBRARY_CXX_SOURCES itkFastFilteringInterpreter.cxx)
# Enumerations and base classes come before the classes that use them.
file(GLOB enumerations RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS "*Enums.wrap")
file(GLOB bases RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS "*Base.wrap")
set(WRAPPER_SUBMODULE_ORDER ${enumerations} itkVectorImageBoundaryCondition itkFastFilteringBases ${bases} itkGaussianPyramidImageFilter)
list(TRANSFORM WRAPPER_SUBMODULE_ORDER REPLACE "\\.wrap$" "")
itk_auto_load_submodules()
string(APPEND ITK_WRAP_PYTHON_LIBRARY_IMPORTS "import itk.FastFilteringSupport\nitk.FastFilteringSupport.adapt(globals())\n")
itk_end_wrap_module()

# No pixel loop is compiled here, so the wrappers are built for a short build and a small file.
set_property(TARGET FastFilteringPython PROPERTY INTERPROCEDURAL_OPTIMIZATION_RELEASE OFF)
if(NOT MSVC)
  target_compile_options(FastFilteringPython PRIVATE -O1)
endif()
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  target_link_options(FastFilteringPython PRIVATE "LINKER:--exclude-libs,ALL")
endif()

file(GLOB headers CONFIGURE_DEPENDS "${FastFiltering_SOURCE_DIR}/include/itk*ImageFilter*.h")
set(docstrings "${ITK_PYTHON_PACKAGE_DIR}/FastFilteringDocstrings.py")
set(support "")
foreach(file FastFilteringManuals.py FastFilteringSetters.py FastFilteringSupport.py)
  configure_file(${file} "${ITK_PYTHON_PACKAGE_DIR}/${file}" COPYONLY)
  list(APPEND support "${ITK_PYTHON_PACKAGE_DIR}/${file}")
endforeach()
add_custom_command(
  OUTPUT "${docstrings}"
  COMMAND "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/extract_docstrings.py" "${docstrings}" ${headers}
  DEPENDS extract_docstrings.py ${headers})
target_sources(FastFilteringPython PRIVATE "${docstrings}")
wrap_itk_python_bindings_install(/itk FastFiltering ${support} "${docstrings}")
