# ITK's wrapping reads the headers with CastXML, whose Clang must understand the compiler's standard library.

# Sets `result` to the errors that a CastXML command has with the standard headers, or to nothing.
function(_fastfiltering_probe_castxml result)
  set(probe "${PROJECT_BINARY_DIR}/CMakeFiles/CastXMLProbe")
  set(headers algorithm atomic cmath complex condition_variable filesystem functional future iostream map memory
              numeric optional random sstream thread unordered_map vector)
  list(TRANSFORM headers REPLACE ".+" "#include <\\0>\n")
  file(WRITE "${probe}.cxx" ${headers} "namespace probe { std::vector<std::complex<double>> values(1); }\n")
  separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS}")
  execute_process(
    COMMAND ${ARGN} --castxml-gccxml --castxml-start probe -o "${probe}.xml" --castxml-cc-gnu
            "(" "${CMAKE_CXX_COMPILER}" ${flags} -std=c++17 -fno-sized-deallocation ")" -w -ferror-limit=2 -c "${probe}.cxx"
    RESULT_VARIABLE status OUTPUT_QUIET ERROR_VARIABLE errors)
  if(status EQUAL 0)
    set(${result} "" PARENT_SCOPE)
  else()
    set(${result} "${status}\n${errors}" PARENT_SCOPE)
  endif()
endfunction()

# Sets CASTXML_EXECUTABLE to a script that runs CastXML with the options that this compiler calls for.
function(fastfiltering_find_castxml)
  set(castxml "$ENV{CASTXML}")
  if(NOT castxml)
    unset(castxml)
    find_program(castxml castxml NO_CACHE REQUIRED)
  endif()

  # A GCC's headers use what its version number promises, so an older number spares CastXML what its Clang lacks. No
  # wrapped declaration depends on that.
  set(as_is "")
  # CastXML 0.7 lacks the explicit object parameters that GCC 16's headers use even in C++17.
  set(as_gcc_13 -U__GNUC__ -D__GNUC__=13)
  # PyPI's 0.4.5 also lacks the _Float32 family of GCC 13, and the attribute assume.
  set(as_gcc_12 -U__GNUC__ -D__GNUC__=12 "-D__assume__(condition)=")
  foreach(type BFLT16 FLT16 FLT32 FLT64 FLT128)
    list(APPEND as_gcc_12 -U__${type}_DIG__)
  endforeach()
  foreach(attempt as_is as_gcc_13 as_gcc_12)
    set(options ${${attempt}})
    _fastfiltering_probe_castxml(errors "${castxml}" ${options})
    if(NOT errors OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
      break()
    endif()
  endforeach()

  set(compiler "${CMAKE_CXX_COMPILER} (${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION})")
  if(errors)
    string(REPLACE "\n" "\n  " errors "${errors}")
    message(
      FATAL_ERROR
        "${castxml} cannot parse the standard headers of ${compiler}. Do one of these, and build again:\n"
        "  Choose a GCC from 12 to 15, as in: export CC=gcc-14 CXX=g++-14\n"
        "  Install a newer CastXML, such as conda-forge's, and: export CASTXML=<its path>\n"
        "It ended with:\n  ${errors}")
  endif()
  message(STATUS "${castxml} parses the standard headers of ${compiler}")

  list(PREPEND options "${castxml}")
  list(TRANSFORM options REPLACE "'" "'\\\\''")
  list(JOIN options "' '" command)
  set(script "${PROJECT_BINARY_DIR}/castxml.sh")
  file(WRITE "${script}" "#!/bin/sh\nexec '${command}' \"$@\"\n")
  file(CHMOD "${script}" PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  set(CASTXML_EXECUTABLE "${script}" CACHE FILEPATH "CastXML, with the options for this compiler." FORCE)
endfunction()
