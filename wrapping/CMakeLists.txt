include(Libraries.cmake)
include(PixelTypes.cmake)

# Python loads a wrapped library whole. So each family of filters is a library of its own, and a call loads only that,
# the first, and any that it names. Its .wrap file has bases before the classes that derive from them.
fastfiltering_library(FastFiltering)
fastfiltering_library(FastFilteringConvolution)
fastfiltering_library(FastFilteringGaussian)
fastfiltering_library(FastFilteringDerivatives FastFilteringGaussian)
fastfiltering_library(FastFilteringGrayCode)
fastfiltering_library(FastFilteringHierarchy)
fastfiltering_library(FastFilteringKernel)
fastfiltering_library(FastFilteringMorphology FastFilteringKernel)
fastfiltering_library(FastFilteringOriented)
if(NOT MSVC)
  target_compile_options(FastFilteringOrientedPython PRIVATE -O1) # OrientedPeak fills its PointSet in a header.
endif()
fastfiltering_library(FastFilteringRegistration)
fastfiltering_library(FastFilteringSequency)

# The module behind fastfiltering.accelerate(). It wraps no class, so it needs no SWIG.
Python3_add_library(FastFilteringOverridesPython MODULE USE_SABI 3.11 WITH_SOABI itkFastFilteringOverridesPython.cxx)
set_target_properties(FastFilteringOverridesPython PROPERTIES OUTPUT_NAME _overrides)
target_link_libraries(FastFilteringOverridesPython PRIVATE FastFilteringOverrides)
_fastfiltering_tune_extension(FastFilteringOverridesPython)
install(TARGETS FastFilteringOverridesPython DESTINATION "${PY_SITE_PACKAGES_PATH}/fastfiltering"
        COMPONENT ${WRAP_ITK_INSTALL_COMPONENT_IDENTIFIER}RuntimeLibraries)

# ITK writes its type hints after the libraries in this list.
list(REMOVE_DUPLICATES WRAP_ITK_MODULES)
set(WRAP_ITK_MODULES ${WRAP_ITK_MODULES} PARENT_SCOPE)

file(GLOB headers CONFIGURE_DEPENDS "${FastFiltering_SOURCE_DIR}/include/itk*ImageFilter*.h")
set(docstrings "${ITK_PYTHON_PACKAGE_DIR}/FastFilteringDocstrings.py")
set(support "")
file(GLOB modules CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" FastFiltering*.py)
foreach(file IN LISTS modules ITEMS __init_fastfiltering__.py)
  configure_file(${file} "${ITK_PYTHON_PACKAGE_DIR}/${file}" COPYONLY)
  list(APPEND support "${ITK_PYTHON_PACKAGE_DIR}/${file}")
endforeach()
add_custom_command(
  OUTPUT "${docstrings}"
  COMMAND "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/extract_docstrings.py" "${docstrings}" ${headers}
  DEPENDS extract_docstrings.py ${headers})
target_sources(FastFilteringPython PRIVATE "${docstrings}")
wrap_itk_python_bindings_install(/itk FastFiltering ${support} "${docstrings}")
