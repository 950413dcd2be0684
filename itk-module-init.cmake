# Highway comes from the system if it is there. Otherwise Modules/CMakeLists.txt fetches it.
option(FastFiltering_USE_SYSTEM_HIGHWAY "Use the system's Highway, 1.2 or later, if there is one." ON)
mark_as_advanced(FastFiltering_USE_SYSTEM_HIGHWAY)
if(FastFiltering_USE_SYSTEM_HIGHWAY)
  find_package(hwy 1.2 QUIET CONFIG)
endif()
