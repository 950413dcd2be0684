include(${ITK_USE_FILE})
link_libraries(FastFiltering::FastFiltering ${ITK_LIBRARIES})

add_executable(Convolve Convolve.cxx)
add_executable(DetectTubes DetectTubes.cxx)
add_executable(Register Register.cxx)
if(UNIX)
  add_executable(Demo Demo/Demo.cxx)
endif()
