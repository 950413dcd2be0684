include(${ITK_USE_FILE})

add_executable(Demo Demo/Demo.cxx)
target_link_libraries(Demo PRIVATE FastFiltering::FastFiltering ${ITK_LIBRARIES})
