# Included by the tree's ITK. Its libraries have some 900 sources, most of them instances of VNL's templates, and our
# wrappers link few. The target FastFilteringNeeds builds the libraries that they name, with only these sources.
#
# One that is missing here is an undefined symbol when Python loads a filter.

set(sources_ITKCommon
    "itk(ArrayOutputSpecialization|BuildInformation|Command|CommonEnums|CreateObjectFunction|DataObject|Directory)"
    "itk(DynamicLoader|EventObject|ExceptionObject|ImageIORegion|ImageRegionSplitter.*|ImageSourceCommon)"
    "itk(ImageToImageFilterCommon|Indent|LightObject|LightProcessObject|MetaData.*|NumberToString|Object)"
    "itk(ObjectFactoryBase|OutputWindow|ProcessObject|Progress.*|RealTimeInterval|RealTimeStamp|Region|Singleton)"
    "itk(TextOutput|.*MultiThreader(Base)?|ThreadPool|TimeStamp|TotalProgressReporter|Version|NumericTraits)"
    "itk(MersenneTwisterRandomVariateGenerator|RandomVariateGeneratorBase)"
    "itk(CompensatedSummation|ExtractImageFilter|Math|StreamingProcessObject)")
set(sources_itksys ".*")
set(sources_itkdouble-conversion ".*")
set(sources_itkvnl
    "vnl_(c_vector|matrix|vector)\\+(char|schar|double|float|int|long|uint)-"
    "vnl_(diag_matrix|fortran_copy|matlab_print)\\+double-" "vnl_(error|math|matlab_print_format|matlab_print_scalar)")
set(sources_itkvnl_algo "vnl_(determinant|qr|svd)\\+double-")
set(sources_itkv3p_netlib
    "d(axpy|copy|dot|nrm2|qrdc|qrsl|rot|rotg|scal|svdc|swap)" "d_sign|pow_[dir]i"
    "v3p_netlib_init|[ds]la(mch|rtg)|lsame")
foreach(library ITKConvolution ITKMathematicalMorphology ITKSmoothing ITKTransform)
  set(sources_${library} ".*")
endforeach()
# These are linked because a module that we depend on does, but none of their code is called.
set(unused_libraries ITKFFT ITKImageFeature ITKMesh ITKOptimizers ITKPath ITKSpatialObjects ITKStatistics
                     ITKVNLInstantiation itkNetlibSlatec itkvcl)

function(_fastfiltering_trim_libraries)
  set(empty "${CMAKE_BINARY_DIR}/empty.cxx")
  file(TOUCH "${empty}")
  add_custom_target(FastFilteringNeeds)
  get_directory_property(libraries VARIABLES)
  list(FILTER libraries INCLUDE REGEX "^sources_")
  list(TRANSFORM libraries REPLACE "^sources_" "")
  foreach(library IN LISTS libraries unused_libraries)
    get_target_property(sources ${library} SOURCES)
    list(JOIN sources_${library} "|" used)
    list(FILTER sources INCLUDE REGEX "(^|/)(${used})\\.c[cx]*$")
    set_property(TARGET ${library} PROPERTY SOURCES ${sources} "${empty}")
    add_dependencies(FastFilteringNeeds ${library})
    target_compile_options(${library} PRIVATE -O1) # No loop here sees the pixels.
  endforeach()

  # ITK's own pyramid, the base of ours, resamples with these. VNL would compile them for every size up to 10.
  set(instances "${CMAKE_BINARY_DIR}/fixed_sizes.cxx")
  set(text "")
  foreach(template vnl_diag_matrix_fixed vnl_fortran_copy_fixed vnl_matrix_fixed vnl_vector_fixed vnl_vector_ref
                   algo/vnl_svd_fixed)
    string(APPEND text "#include <vnl/${template}.hxx>\n")
  endforeach()
  string(APPEND text "template class vnl_vector_ref<double>;\n")
  foreach(n 2 3 4)
    string(APPEND text "template class vnl_vector_fixed<double, ${n}>;\ntemplate class vnl_svd_fixed<double, ${n}, ${n}>;\n")
  endforeach()
  file(WRITE "${instances}" "${text}")
  target_sources(itkvnl_algo PRIVATE "${instances}")
endfunction()
cmake_language(DEFER CALL _fastfiltering_trim_libraries)
