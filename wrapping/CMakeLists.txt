include(Libraries.cmake)
include(PixelTypes.cmake)

# Python loads a wrapped library whole. So each family of filters is a library of its own, and a call loads only that
# and the first. Each lists its .wrap files, with bases before the classes that derive from them.
fastfiltering_library(FastFiltering itkFastFilteringEnums itkFastFilteringBases itkVectorImageBoundaryCondition)
fastfiltering_library(FastFilteringConvolution
  itkFastConvolutionImageFilterEnums itkFastConvolutionImageFilterBase itkFastConvolutionImageFilter
  itkReshufflingConvolutionImageFilter)
fastfiltering_library(FastFilteringGaussian
  itkFastGaussianImageFilterBase itkFastGaussianImageFilter itkFastGaussianDerivativeImageFilter)
fastfiltering_library(FastFilteringGrayCode
  itkGrayCodeKernelBankImageFilterEnums itkGrayCodeKernelBankImageFilter itkGrayCodeConvolutionImageFilter
  itkGrayCodePatternMatchingImageFilterEnums itkGrayCodePatternMatchingImageFilter itkGrayCodeBlockMatchingImageFilter)
fastfiltering_library(FastFilteringHierarchy
  itkHierarchicalCorrelationImageFilterEnums itkHierarchicalImageFilterBase itkHierarchicalCorrelationImageFilter
  itkGaussianPyramidImageFilter itkLaplacianPyramidImageFilter itkLaplacianPyramidReconstructionImageFilter)
fastfiltering_library(FastFilteringMorphology
  itkFastGrayscaleMorphologyImageFilterBase itkFastGrayscaleDilateImageFilter itkFastGrayscaleErodeImageFilter
  itkFastGrayscaleOpeningImageFilter itkFastGrayscaleClosingImageFilter)
fastfiltering_library(FastFilteringOriented
  itkOrientedGaussianImageFilterEnums itkOrientedGaussianImageFilterBase itkOrientedGaussianImageFilter
  itkOrientedGaussianBankImageFilter itkOrientedPeakImageFilter)
if(NOT MSVC)
  target_compile_options(FastFilteringOrientedPython PRIVATE -O1) # OrientedPeak fills its PointSet in a header.
endif()
fastfiltering_library(FastFilteringRegistration itkFastMultiResolutionPyramidImageFilter)
fastfiltering_library(FastFilteringSequency
  itkHadamardHaarTransformImageFilterEnums itkHadamardHaarImageFilterBase itkHadamardHaarTransformImageFilterBase
  itkHadamardHaarTransformImageFilter itkInverseHadamardHaarTransformImageFilter itkDyadicSequencyImageFilter
  itkSequencyImageFilter)

# ITK writes its type hints after the libraries in this list.
list(REMOVE_DUPLICATES WRAP_ITK_MODULES)
set(WRAP_ITK_MODULES ${WRAP_ITK_MODULES} PARENT_SCOPE)

file(GLOB headers CONFIGURE_DEPENDS "${FastFiltering_SOURCE_DIR}/include/itk*ImageFilter*.h")
set(docstrings "${ITK_PYTHON_PACKAGE_DIR}/FastFilteringDocstrings.py")
set(support "")
file(GLOB modules CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" FastFiltering*.py)
foreach(file IN LISTS modules ITEMS __init_fastfiltering__.py)
  configure_file(${file} "${ITK_PYTHON_PACKAGE_DIR}/${file}" COPYONLY)
  list(APPEND support "${ITK_PYTHON_PACKAGE_DIR}/${file}")
endforeach()
add_custom_command(
  OUTPUT "${docstrings}"
  COMMAND "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/extract_docstrings.py" "${docstrings}" ${headers}
  DEPENDS extract_docstrings.py ${headers})
target_sources(FastFilteringPython PRIVATE "${docstrings}")
wrap_itk_python_bindings_install(/itk FastFiltering ${support} "${docstrings}")
