# The pinned source archives that a build may have to fetch.

# Sets `result` to the address of `pool_path` on the Debian mirror that this system is configured
# with, or to nothing. It serves machines that cannot reach the upstream release.
function(fastfiltering_debian_url result pool_path)
  execute_process(
    COMMAND apt-get indextargets --no-release-info --format "$(REPO_URI)"
    OUTPUT_VARIABLE mirrors
    ERROR_QUIET)
  string(REGEX MATCH "[^\n]*/debian/" mirror "${mirrors}")
  if(mirror)
    set(${result} "${mirror}pool/main/${pool_path}" PARENT_SCOPE)
  else()
    set(${result} "" PARENT_SCOPE)
  endif()
endfunction()

# Downloads to `file` the first of the following pairs of URL and SHA-256 that can be had intact.
function(fastfiltering_download file)
  if(ITK_FORBID_DOWNLOADS)
    message(FATAL_ERROR "The build needs ${ARGV1}, and ITK_FORBID_DOWNLOADS is on. Set ITK_DIR to a wrapped build tree.")
  endif()
  set(sources ${ARGN})
  set(failures "")
  while(sources)
    list(POP_FRONT sources url expected)
    message(STATUS "Downloading ${url}")
    file(DOWNLOAD "${url}" "${file}" STATUS status INACTIVITY_TIMEOUT 60 TLS_VERIFY ON)
    list(POP_FRONT status code reason)
    if(code EQUAL 0)
      file(SHA256 "${file}" actual)
      if(actual STREQUAL expected)
        return()
      endif()
      set(reason "its SHA-256 is ${actual}, not ${expected}")
    endif()
    string(APPEND failures "\n  ${url}: ${reason}")
  endwhile()
  file(REMOVE "${file}")
  message(FATAL_ERROR "No download succeeded:${failures}")
endfunction()
