# The classes of ITK's that our wrappers name. SWIG parses every class of each file that it imports, and puts it into a
# table that is searched when Python loads us. So the tree describes no others.
#
# A class that is missing here stops the build if it is a base. As a parameter or a result it would be an opaque pointer,
# which test_wrapping.py looks for.

# The .wrap files of each module, with bases before the classes that derive from them.
set(wrap_files_ITKCommon
    itkFixedArray itkVector itkPoint ITKCommonBase itkSize itkOffset itkIndex itkImageRegion itkVariableLengthVector
    itkImage itkVectorImage itkNeighborhood itkImageSourceCommon itkImageSource itkImageToImageFilterCommon
    itkImageToImageFilterA itkImageToImageFilterB itkImageBoundaryCondition itkPointSet)
set(wrap_files_ITKConvolution itkConvolutionImageFilterBase)
set(wrap_files_ITKMathematicalMorphology itkFlatStructuringElement)
set(wrap_files_ITKRegistrationCommon itkMultiResolutionPyramidImageFilter)

# Of these templates, only the instances whose mangled parameters match.
set(scalar "(UC|SS|US|SI|F|D)[234]")
set(derivative "(CV|SSRT)[FD](22|33)")
set(image "(V?I)?${scalar}|I?(RGBA?UC|V[FD][234])[234]|I?${derivative}")
set(instances_FixedArray "(UI|F|D)[234]")
set(instances_Vector "[FD][234]")
set(instances_Point "D[234]")
set(instances_VariableLengthVector "UC|SS|US|F|D")
set(instances_Neighborhood "B[234]")
set(instances_PointSet "AD[23]")
set(instances_Image "${image}")
set(instances_VectorImage "${image}")
set(instances_ImageSource "${image}")
set(instances_ImageBoundaryCondition "${image}")
set(instances_ImageToImageFilter
    "I${scalar}(V?I${scalar}|I${derivative})|VI${scalar}VI${scalar}|(IRGBA?UC[234]|IVF[234][234]|VIF[234])+")
foreach(class ConstantBoundaryCondition PeriodicBoundaryCondition ZeroFluxNeumannBoundaryCondition
              ConvolutionImageFilterBase KernelImageFilter MovingHistogramImageFilterBase)
  set(instances_${class} none)
endforeach()

# Leaves in ITK's source only the .wrap files above, and has each module's wrapping call fastfiltering_wrap_module.
function(fastfiltering_trim_wrapping source)
  file(GLOB lists "${source}/Modules/*/*/wrapping/CMakeLists.txt")
  foreach(list IN LISTS lists)
    get_filename_component(folder "${list}" DIRECTORY)
    file(STRINGS "${list}" declaration REGEX "^itk_wrap_module")
    string(REGEX REPLACE ".*\\((.*)\\).*" "\\1" module "${declaration}")
    if(DEFINED wrap_files_${module})
      file(GLOB unused "${folder}/*.wrap")
      list(JOIN wrap_files_${module} "|" used)
      list(FILTER unused EXCLUDE REGEX "/(${used})\\.wrap$")
      file(REMOVE "${list}" ${unused})
      file(WRITE "${list}" "include(\"${CMAKE_CURRENT_FUNCTION_LIST_FILE}\")\nfastfiltering_wrap_module(${module})\n")
    else()
      file(REMOVE_RECURSE "${folder}")
    endif()
  endforeach()
endfunction()

# Stands before ITK's macro of this name, which CMake keeps under an underscore.
function(_fastfiltering_select_instances)
  macro(itk_wrap_one_type method class name)
    string(REGEX REPLACE ".*::" "" template "${class}")
    if(NOT DEFINED instances_${template} OR "${name}" MATCHES "^itk${template}(${instances_${template}})$")
      _itk_wrap_one_type("${method}" "${class}" "${name}" ${ARGN})
    endif()
  endmacro()
endfunction()

macro(fastfiltering_wrap_module module)
  itk_wrap_module(${module})
  if("${module}" STREQUAL "ITKCommon")
    _fastfiltering_select_instances() # for the later modules too
  else()
    set(WRAPPER_LIBRARY_DEPENDS ITKCommon)
  endif()
  set(WRAPPER_SUBMODULE_ORDER ${wrap_files_${module}})
  itk_auto_load_submodules()
  itk_end_wrap_module()
endmacro()
