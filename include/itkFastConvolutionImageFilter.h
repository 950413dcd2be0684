/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastConvolutionImageFilter_h
#define itkFastConvolutionImageFilter_h

#include "itkFastConvolutionImageFilterBase.h"

// As ITK's FFT filters do, this registers the FFT back ends in a program that includes UseITK.cmake.
#ifdef ITK_FFTIMAGEFILTERINIT_FACTORY_REGISTER_MANAGER
#  include "itkFFTImageFilterInitFactoryRegisterManager.h"
#endif

namespace itk
{
/** \class FastConvolutionImageFilter
 * \brief Convolves an image with any kernel, by the method that is fastest for it.
 *
 * This takes the place of ConvolutionImageFilter and FFTConvolutionImageFilter. A cost model chooses among:
 *
 * - Direct: one multiply-add for each tap.
 * - Separable: one pass for each axis, if the kernel is an outer product.
 * - Reshuffled: runs, mirrored taps and repeated lines of the kernel are summed once, and shared.
 * - FFT: by tiles, through the FFT back end that is registered with ITK.
 *
 * After an update, GetPlan() says what was chosen and why.
 *
 * \sa FastConvolutionImageFilterBase, ReshufflingConvolutionImageFilter
 * \ingroup FastFiltering
 */
template <typename TInputImage, typename TKernelImage = TInputImage, typename TOutputImage = TInputImage>
class ITK_TEMPLATE_EXPORT FastConvolutionImageFilter
  : public FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastConvolutionImageFilter);

  using Self = FastConvolutionImageFilter;
  using Superclass = FastConvolutionImageFilterBase<TInputImage, TKernelImage, TOutputImage>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;
  using MethodEnum = FastConvolutionImageFilterEnums::Method;

  itkNewMacro(Self);
  itkOverrideGetNameOfClassMacro(FastConvolutionImageFilter);

  /** The method to use; Automatic by default. Separable is refused for a kernel that is not, and FFT when ITK has no
   * back end. */
  itkSetEnumMacro(Method, MethodEnum);
  itkGetEnumMacro(Method, MethodEnum);
  fastFilteringEnumeratorMacro(Method, Automatic);
  fastFilteringEnumeratorMacro(Method, Direct);
  fastFilteringEnumeratorMacro(Method, Separable);
  fastFilteringEnumeratorMacro(Method, Reshuffled);
  fastFilteringEnumeratorMacro(Method, FFT);

  /** The method of the last update; Automatic before the first. */
  itkGetEnumMacro(SelectedMethod, MethodEnum);

protected:
  FastConvolutionImageFilter() = default;
  ~FastConvolutionImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override
  {
    Superclass::PrintSelf(os, indent);
    os << indent << "Method: " << m_Method << '\n';
    os << indent << "SelectedMethod: " << m_SelectedMethod << '\n';
  }

  fastfiltering::PlanPointer
  MakePlan(const fastfiltering::Convolution & convolution, std::string & text) override
  {
    const auto planned = fastfiltering::PlanFastConvolution(*this, convolution, m_Method);
    text = planned.text;
    m_SelectedMethod = planned.method;
    return planned.plan;
  }

private:
  MethodEnum m_Method{ MethodEnum::Automatic };
  MethodEnum m_SelectedMethod{ MethodEnum::Automatic };
};
} // namespace itk

#endif
