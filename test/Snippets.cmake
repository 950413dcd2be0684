# Gathers the C++ blocks of the manual into one program. Each has a scope of its own, with an `image` and a `kernel` of
# the type itk::Image<float, 3>::Pointer.

function(write_snippets source)
  get_filename_component(root "${CMAKE_CURRENT_FUNCTION_LIST_DIR}" DIRECTORY)
  file(GLOB pages CONFIGURE_DEPENDS RELATIVE "${root}" "${root}/*.md" "${root}/docs/*.md")
  set(includes "")
  set(blocks "")
  foreach(page IN LISTS pages)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${root}/${page}")
    file(READ "${root}/${page}" text)
    # One match at a time, since a list of them would be split at the code's semicolons.
    while(text MATCHES "```cpp\n([^`]*)```(.*)")
      set(code "${CMAKE_MATCH_1}")
      set(text "${CMAKE_MATCH_2}")
      string(REGEX MATCHALL "#include [^\n]*\n" lines "${code}")
      string(APPEND includes ${lines})
      string(REGEX REPLACE "#include [^\n]*\n" "" code "${code}")
      string(APPEND blocks "std::cout << \"${page}\" << std::endl;\n"
             "[]([[maybe_unused]] const Volume & image, [[maybe_unused]] const Volume & kernel) {\n"
             "${code}}(MakeRamp(32), MakeRamp(3));\n")
    endwhile()
  endforeach()
  configure_file("${root}/test/Snippets.cxx.in" "${source}" @ONLY)
endfunction()

write_snippets("${CMAKE_CURRENT_BINARY_DIR}/Snippets.cxx")
add_executable(FastFilteringSnippets "${CMAKE_CURRENT_BINARY_DIR}/Snippets.cxx")
target_link_libraries(FastFilteringSnippets PRIVATE FastFilteringOverrides ${itk_libraries})
add_test(NAME Manual.Snippets COMMAND FastFilteringSnippets)
set_tests_properties(Manual.Snippets PROPERTIES LABELS FastFiltering)
