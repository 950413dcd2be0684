# Copy this file to Modules/Remote/ in ITK's source, and configure ITK with
#   -DModule_FastFiltering=ON -DModule_FastFiltering_GIT_REPOSITORY=<URL or path of the repository>
set(Module_FastFiltering_GIT_REPOSITORY "" CACHE STRING "Where to clone the FastFiltering remote module from.")
mark_as_advanced(Module_FastFiltering_GIT_REPOSITORY)
if(Module_FastFiltering AND NOT Module_FastFiltering_GIT_REPOSITORY)
  message(FATAL_ERROR "Module_FastFiltering_GIT_REPOSITORY is empty; it must be the URL or path of the repository.")
endif()

itk_fetch_module(
  FastFiltering "Large kernels and banks of kernels, many times faster."
  MODULE_COMPLIANCE_LEVEL 3
  GIT_REPOSITORY "${Module_FastFiltering_GIT_REPOSITORY}"
  GIT_TAG main)
