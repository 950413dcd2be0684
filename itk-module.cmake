itk_module(
  FastFiltering
  ENABLE_SHARED
  DEPENDS
    ITKCommon
    ITKConvolution
    ITKMathematicalMorphology
    ITKRegistrationCommon
  COMPILE_DEPENDS
    ITKBinaryMathematicalMorphology
    ITKSmoothing
  TEST_DEPENDS
    ITKFFT
    ITKGoogleTest
    ITKIOPNG
  DESCRIPTION
    "Large kernels and banks of kernels, many times faster: N-dimensional filters that skip most of the arithmetic."
  EXCLUDE_FROM_DEFAULT)
