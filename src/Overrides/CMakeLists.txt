# The overrides of ITK's own filters. They hold ITK's code for every key, so they are a library apart from the filters.
set(FastFiltering_OVERRIDE_PIXEL_TYPES "float;double;unsigned char;short;unsigned short"
    CACHE STRING "The pixel types for which FastFilteringFactory overrides ITK's filters, in 2-D and 3-D.")

set(keys "")
foreach(pixel IN LISTS FastFiltering_OVERRIDE_PIXEL_TYPES)
  foreach(dimension 2 3)
    string(MAKE_C_IDENTIFIER "Keys ${pixel} ${dimension}" name)
    file(CONFIGURE OUTPUT ${name}.cxx CONTENT [[
#include "itkFastFilteringKeys.hxx"
template void itk::fastfiltering::AddKeys<@pixel@, @dimension@>(itk::FastFilteringFactory &);
]] @ONLY)
    list(APPEND keys "${CMAKE_CURRENT_BINARY_DIR}/${name}.cxx")
  endforeach()
endforeach()

add_library(FastFilteringOverrides itkFastFilteringFactory.cxx ${keys})
list(JOIN FastFiltering_OVERRIDE_PIXEL_TYPES "," pixels)
set_source_files_properties(itkFastFilteringFactory.cxx PROPERTIES COMPILE_DEFINITIONS "FASTFILTERING_PIXEL_TYPES=${pixels}")
target_include_directories(FastFilteringOverrides PRIVATE .)
target_link_libraries(FastFilteringOverrides PUBLIC FastFiltering)
set_target_properties(
  FastFilteringOverrides PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

# A program that links this target registers the factory as it starts.
add_library(FastFilteringAccelerate INTERFACE)
target_link_libraries(FastFilteringAccelerate INTERFACE FastFilteringOverrides)

set(export_header "${PROJECT_BINARY_DIR}/include/FastFilteringOverridesExport.h")
if(itk-module)
  if(ITK_SOURCE_DIR)
    set(export_header "${ITKCommon_BINARY_DIR}/FastFilteringOverridesExport.h")
  endif()
  set(headers "${FastFiltering_INSTALL_INCLUDE_DIR}")
  set(libraries "${FastFiltering_INSTALL_LIBRARY_DIR}")
  install(FILES "${export_header}" DESTINATION "${headers}" COMPONENT Development)
  itk_module_target(FastFilteringOverrides)
  itk_module_target_export(FastFilteringAccelerate)
  itk_module_target_install(FastFilteringAccelerate)
else()
  set(headers "${CMAKE_INSTALL_INCLUDEDIR}/FastFiltering")
  set(libraries "${CMAKE_INSTALL_LIBDIR}")
  foreach(name Overrides Accelerate)
    set_target_properties(FastFiltering${name} PROPERTIES EXPORT_NAME ${name})
    add_library(FastFiltering::${name} ALIAS FastFiltering${name})
  endforeach()
  set_target_properties(FastFilteringOverrides PROPERTIES VERSION ${PROJECT_VERSION} INSTALL_RPATH_USE_LINK_PATH ON)
endif()
generate_export_header(FastFilteringOverrides EXPORT_FILE_NAME "${export_header}" EXPORT_MACRO_NAME FastFilteringOverrides_EXPORT)
set(registration FastFilteringDetail/Accelerate.cxx)
target_sources(FastFilteringAccelerate INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/${registration}>"
                                                 "$<INSTALL_INTERFACE:${headers}/${registration}>")

# The plug-in for ITK_AUTOLOAD_PATH. ITK opens every library in such a folder, so it has one to itself.
get_target_property(itk_type ITKCommon TYPE)
if(UNIX AND BUILD_SHARED_LIBS AND itk_type STREQUAL "SHARED_LIBRARY")
  add_library(FastFilteringAutoload MODULE itkFastFilteringAutoload.c)
  add_dependencies(FastFilteringAutoload FastFilteringOverrides)
  target_compile_definitions(
    FastFilteringAutoload PRIVATE "ITK_LIBRARY=\"$<TARGET_SONAME_FILE_NAME:ITKCommon>\""
                                  "OVERRIDES_LIBRARY=\"$<TARGET_SONAME_FILE_NAME:FastFilteringOverrides>\"")
  target_link_libraries(FastFilteringAutoload PRIVATE ${CMAKE_DL_LIBS})
  set(origin $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>)
  set_property(TARGET FastFilteringOverrides APPEND PROPERTY INSTALL_RPATH "${origin}")
  set_target_properties(
    FastFilteringAutoload PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/autoload" INSTALL_RPATH "${origin}/../.."
                                     BUILD_RPATH "$<TARGET_FILE_DIR:FastFilteringOverrides>")
  install(TARGETS FastFilteringAutoload DESTINATION "${libraries}/FastFiltering/autoload" COMPONENT RuntimeLibraries)
endif()
