# Installs the module from the build folder MODULE, and builds and runs the consumer against it in WORK.
# Without MODULE, it first builds a static library of its own, with one SIMD target to save time.
function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

if(NOT MODULE)
  set(MODULE "${WORK}/module")
  run(${CMAKE_COMMAND} -S "${CMAKE_CURRENT_LIST_DIR}/../.." -B "${MODULE}" -G "${GENERATOR}" "-DITK_DIR=${ITK_DIR}"
      "-DCMAKE_PREFIX_PATH=${PREFIXES}" -DBUILD_SHARED_LIBS=OFF -DCMAKE_BUILD_TYPE=Debug
      -DCMAKE_CXX_FLAGS_DEBUG=-DHWY_COMPILE_ONLY_STATIC -DFastFiltering_OVERRIDE_PIXEL_TYPES=short)
  run(${CMAKE_COMMAND} --build "${MODULE}")
endif()
file(REMOVE_RECURSE "${WORK}/prefix" "${WORK}/consumer")
run(${CMAKE_COMMAND} --install "${MODULE}" --prefix "${WORK}/prefix")
run(${CMAKE_COMMAND} -S "${CMAKE_CURRENT_LIST_DIR}" -B "${WORK}/consumer" -G "${GENERATOR}" "-DCMAKE_PREFIX_PATH=${WORK}/prefix")
run(${CMAKE_COMMAND} --build "${WORK}/consumer")
run("${WORK}/consumer/Consumer")

# Runs a command with the overrides' report on, and expects all that it prints to match.
function(expect_report expression)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env FASTFILTERING_VERBOSE=1 ${ARGN}
                  ERROR_VARIABLE report COMMAND_ERROR_IS_FATAL ANY)
  if(NOT report MATCHES "^${expression}$")
    message(FATAL_ERROR "${ARGN} has printed: ${report}")
  endif()
endfunction()

set(replaced "FastFiltering: replaced: itk::MedianImageFilter[^\n]*\n")
expect_report("" "${WORK}/consumer/Stock")
expect_report("${replaced}" "${WORK}/consumer/Accelerated")
if(HAS_PLUG_IN)
  file(GLOB plug_in "${WORK}/prefix/lib*/FastFiltering/autoload/*")
  get_filename_component(folder "${plug_in}" DIRECTORY)
  expect_report("${replaced}" "ITK_AUTOLOAD_PATH=${folder}" "${WORK}/consumer/Stock")
  expect_report("${replaced}" "ITK_AUTOLOAD_PATH=${folder}" "${WORK}/consumer/Accelerated")
  expect_report("FastFiltering: not loaded: this program does not use libITKCommon[^\n]*\n" "LD_PRELOAD=${plug_in}" true)
  file(GLOB overrides "${WORK}/prefix/lib*/*FastFilteringOverrides*")
  file(REMOVE ${overrides})
  expect_report("FastFiltering: not loaded: [^\n]*FastFilteringOverrides[^\n]*\n" "ITK_AUTOLOAD_PATH=${folder}" "${WORK}/consumer/Stock")
endif()
