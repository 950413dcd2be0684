itk_module(
  FastFiltering
  ENABLE_SHARED
  DEPENDS
    ITKCommon
    ITKConvolution
    ITKMathematicalMorphology
    ITKRegistrationCommon
  TEST_DEPENDS
    ITKFFT
    ITKGoogleTest
    ITKIOPNG
    ITKSmoothing
  DESCRIPTION
    "Large kernels and banks of kernels, many times faster: N-dimensional filters that skip most of the arithmetic."
  EXCLUDE_FROM_DEFAULT)
