# Compiles through ccache where it is present, so that a second checkout or build folder reuses the objects of the first.

option(FastFiltering_USE_CCACHE "Compile through ccache, if it is installed." ON)
find_program(FastFiltering_CCACHE ccache)
mark_as_advanced(FastFiltering_CCACHE)

if(FastFiltering_USE_CCACHE AND FastFiltering_CCACHE AND UNIX AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}/checkout" SYMBOLIC)
  set(CMAKE_CXX_COMPILER_LAUNCHER bash "${CMAKE_CURRENT_LIST_DIR}/compile-cached.sh"
                                  "${FastFiltering_CCACHE}" "${PROJECT_SOURCE_DIR}" "${PROJECT_BINARY_DIR}")
endif()
