# Tests that run whole programs: a user's project against the installed module, and the examples.

set(check ${CMAKE_COMMAND} "-DGENERATOR=${CMAKE_GENERATOR}" "-DITK_DIR=${ITK_DIR}" "-DPREFIXES=${CMAKE_PREFIX_PATH}")
set(script -P "${CMAKE_CURRENT_SOURCE_DIR}/consumer/Check.cmake")
add_test(NAME Consumer.OfThisBuild COMMAND ${check} "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/this" "-DMODULE=${PROJECT_BINARY_DIR}"
                                           "-DHAS_PLUG_IN=$<TARGET_EXISTS:FastFilteringAutoload>" ${script})
add_test(NAME Consumer.OfAStaticBuild COMMAND ${check} "-DWORK=${CMAKE_CURRENT_BINARY_DIR}/static" ${script})

if(NOT FastFiltering_BUILD_EXAMPLES)
  return()
endif()

# Runs a command in a shell, and expects all of its output, then its exit code, to match.
function(expect_output name expression command)
  add_test(NAME ${name} COMMAND sh -c "${command} 2>&1; echo exit $?")
  set_tests_properties(${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expression}")
endfunction()

set(head "'${PROJECT_SOURCE_DIR}/examples/data/ch2.nii.gz'")
set(demo "'$<TARGET_FILE:Demo>'")
expect_output(Example.Convolve "^Method +Reshuffled, as asked\nKernel +15x15x15, with 1419 weights.*exit 0" "'$<TARGET_FILE:Convolve>' ${head} convolved.mha")
set(slices "'${PROJECT_SOURCE_DIR}/examples/data/BrainProtonDensitySlice'")
expect_output(Example.Register "^The shift is .13.0, 17.0.\nexit 0"
              "'$<TARGET_FILE:Register>' ${slices}Border20.mhd ${slices}Shifted13x17y.mhd")
expect_output(Example.FindPattern "^.103, 117. correlates by 1\n[^\n]* by 0[.][^\n]*\n[^\n]*\nexit 0"
              "'$<TARGET_FILE:FindPattern>' ${slices}Border20.mhd 90 100 ${slices}Shifted13x17y.mhd")
expect_output(Example.TraceVessels "^[1-3][0-9][0-9][0-9][0-9] points on the centre lines\nexit 0"
              "'$<TARGET_FILE:TraceVessels>' '${PROJECT_SOURCE_DIR}/examples/data/retina.jpg' vessels.png")
expect_output(Example.Compress "^5[0-9][0-9][0-9][0-9] of 59136 coefficients are zero\nexit 0"
              "'$<TARGET_FILE:Compress>' ${slices}Border20.mhd 20 compressed.png")
if(FastFiltering_USE_VTK)
  # A blank picture would pack into far fewer bytes.
  expect_output(Example.Render "VTK shares the filter's pixels\n.*exit 0"
                "env -u DISPLAY '$<TARGET_FILE:Render>' ${head} rendered.png && test $(wc -c < rendered.png) -gt 30000")
endif()
expect_output(Example.DetectTubes "\n +50 +(9[0-9]|100)[.][0-9] +[0-9.]+ +[0-9.]+\nexit 0" "'$<TARGET_FILE:DetectTubes>' 96 24 50")
expect_output(Demo.FiltersAPicture "Mean[^\n]* 0[.]00 %.*Gaussian[^\n]* 0[.][0-9]+ %.*Dilation[^\n]* 0[.]00 %.*Vesselness[^\n]* [0-9][.][0-9]+ %.*Instead +[A-Za-z]+ would take about [0-9.]+ times as long.*before-after.png\nexit 0"
             
              "${demo} '${CMAKE_CURRENT_SOURCE_DIR}/data/camera.png' demo-output")
expect_output(Demo.RefusesAMissingFile "^Cannot filter none.nii: there is no such file\nexit 1" "${demo} none.nii demo-output")
expect_output(Demo.RefusesAShortNifti "^Cannot filter short.nii.gz: it is damaged or cut short\nexit 1"
              "head -c 99999 ${head} > short.nii.gz && ${demo} short.nii.gz demo-output")
expect_output(Demo.RefusesAShortPng "^Cannot filter short.png: [^\n]*\nexit 1"
              "head -c 999 '${CMAKE_CURRENT_SOURCE_DIR}/data/camera.png' > short.png && ${demo} short.png demo-output")
