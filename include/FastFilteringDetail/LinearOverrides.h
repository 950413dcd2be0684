/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringLinearOverrides_h
#define itkFastFilteringLinearOverrides_h

#include "FastFilteringDetail/Boundary.h"
#include "FastFilteringDetail/Overrides.h"
#include "itkConvolutionImageFilter.h"
#include "itkDiscreteGaussianImageFilter.h"
#include "itkFFTConvolutionImageFilter.h"
#include "itkMeanImageFilter.h"
#include "itkRecursiveGaussianImageFilter.h"

/** Internal: the overrides that sum pixels. */
namespace itk::fastfiltering
{
template <typename... T>
class FastPath<MeanImageFilter<T...>> : public MeanImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMean(update, ToVector<SizeValueType>(this->GetRadius()));
  }
};

template <typename... T>
class FastPath<DiscreteGaussianImageFilter<T...>> : public DiscreteGaussianImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    using Stock = DiscreteGaussianImageFilter<T...>;
    std::vector<std::vector<double>> taps;
    for (unsigned int axis = 0; axis < std::min(this->GetFilterDimensionality(), Stock::ImageDimension); ++axis)
    {
      typename Stock::KernelType kernel;
      this->GenerateKernel(axis, kernel);
      taps.emplace_back(kernel.Begin(), kernel.End());
    }
    return TryGaussian(
      update,
      taps,
      ToBorder(*this->GetInputBoundaryCondition(), *this->GetInput()),
      ToBorder<typename Stock::RealOutputImageType>(*this->GetRealBoundaryCondition(), *this->GetOutput()));
  }
};

template <typename... T>
class FastPath<RecursiveGaussianImageFilter<T...>> : public RecursiveGaussianImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    this->BeforeThreadedGenerateData(); // checks the line's length, and computes the coefficients
    const auto four = [](auto... values) { return std::array{ static_cast<double>(values)... }; };
    return TryRecursion(update,
                        { this->GetDirection(),
                          four(this->m_D1, this->m_D2, this->m_D3, this->m_D4),
                          { four(this->m_N0, this->m_N1, this->m_N2, this->m_N3),
                            four(this->m_BN1, this->m_BN2, this->m_BN3, this->m_BN4) },
                          { four(this->m_M1, this->m_M2, this->m_M3, this->m_M4),
                            four(this->m_BM1, this->m_BM2, this->m_BM3, this->m_BM4) } });
  }
};

template <typename TFilter>
Convolution
ConvolutionOf(const TFilter & filter, const StockUpdate & update)
{
  return { update.input,
           update.output,
           BufferOf(*filter.GetKernelImage()),
           ToBorder(*filter.GetBoundaryCondition(), *filter.GetInput()),
           filter.GetNormalize() };
}

template <typename... T>
class FastPath<ConvolutionImageFilter<T...>> : public ConvolutionImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryConvolution(update, ConvolutionOf(*this, update));
  }
};

template <typename... T>
class FastPath<FFTConvolutionImageFilter<T...>> : public FFTConvolutionImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    if (const SizeValueType factor = this->GetSizeGreatestPrimeFactor(); factor < 2 || factor > m_GreatestFactor)
    {
      ReportOverride(update.stock.name(), "fell back", "ITK's FFT may refuse this SizeGreatestPrimeFactor.");
      return false;
    }
    return TryConvolution(update, ConvolutionOf(*this, update));
  }

private:
  SizeValueType m_GreatestFactor{ this->GetSizeGreatestPrimeFactor() };
};
} // namespace itk::fastfiltering

#endif
