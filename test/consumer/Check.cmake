# Installs the module from the build folder MODULE, and builds and runs the consumer against it in WORK.
# Without MODULE, it first builds a static library of its own.
function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

if(NOT MODULE)
  set(MODULE "${WORK}/module")
  run(${CMAKE_COMMAND} -S "${CMAKE_CURRENT_LIST_DIR}/../.." -B "${MODULE}" -G "${GENERATOR}" "-DITK_DIR=${ITK_DIR}"
      "-DCMAKE_PREFIX_PATH=${PREFIXES}" -DBUILD_SHARED_LIBS=OFF -DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=)
  run(${CMAKE_COMMAND} --build "${MODULE}")
endif()
file(REMOVE_RECURSE "${WORK}/prefix" "${WORK}/consumer")
run(${CMAKE_COMMAND} --install "${MODULE}" --prefix "${WORK}/prefix")
run(${CMAKE_COMMAND} -S "${CMAKE_CURRENT_LIST_DIR}" -B "${WORK}/consumer" -G "${GENERATOR}" "-DCMAKE_PREFIX_PATH=${WORK}/prefix")
run(${CMAKE_COMMAND} --build "${WORK}/consumer")
run("${WORK}/consumer/Consumer")
