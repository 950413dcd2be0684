add_subdirectory(../Modules Modules)

set(FastFiltering_SRCS
    itkFastFilteringBridge.cxx
    itkFastFilteringConversion.cxx
    itkFastFilteringConvolution.cxx
    itkFastFilteringGaussian.cxx
    itkFastFilteringGrayCode.cxx
    itkFastFilteringHierarchy.cxx
    itkFastFilteringMatching.cxx
    itkFastFilteringMorphology.cxx
    itkFastFilteringOriented.cxx
    itkFastFilteringOverrides.cxx
    itkFastFilteringProfile.cxx
    itkFastFilteringSequency.cxx
    itkFastFilteringWorkers.cxx
    $<TARGET_OBJECTS:FastFilteringAlgorithms>)

if(itk-module)
  itk_module_add_library(FastFiltering ${FastFiltering_SRCS})
else()
  add_library(FastFiltering ${FastFiltering_SRCS})
endif()
target_include_directories(FastFiltering PRIVATE ../Modules)
if(hwy_FOUND)
  target_link_libraries(FastFiltering PRIVATE hwy::hwy)
endif()

add_subdirectory(Overrides)
