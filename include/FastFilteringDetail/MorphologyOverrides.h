/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringMorphologyOverrides_h
#define itkFastFilteringMorphologyOverrides_h

#include "FastFilteringDetail/Overrides.h"
#include "itkBinaryDilateImageFilter.h"
#include "itkBinaryErodeImageFilter.h"
#include "itkGrayscaleDilateImageFilter.h"
#include "itkGrayscaleErodeImageFilter.h"
#include "itkGrayscaleMorphologicalClosingImageFilter.h"
#include "itkGrayscaleMorphologicalOpeningImageFilter.h"
#include "itkMedianImageFilter.h"
#include "itkMorphologicalGradientImageFilter.h"

/** Internal: the overrides that compare pixels. */
namespace itk::fastfiltering
{
template <typename TKernel>
StockElement
ElementOf(const TKernel & kernel)
{
  return { ToVector<SizeValueType>(kernel.GetRadius()), { kernel.Begin(), kernel.End() } };
}

/** The same for a grayscale filter, which may go by the lines of its element. */
template <typename TFilter>
StockElement
GrayscaleElementOf(const TFilter & filter)
{
  using Algorithm = MathematicalMorphologyEnums::Algorithm;
  using Flat = FlatStructuringElement<TFilter::ImageDimension>;
  StockElement element = ElementOf(filter.GetKernel());
  if constexpr (std::is_base_of_v<Flat, typename TFilter::KernelType>)
  {
    if (filter.GetAlgorithm() == Algorithm::ANCHOR || filter.GetAlgorithm() == Algorithm::VHGW)
    {
      const Flat box = Flat::Box(filter.GetKernel().GetRadius());
      element.isPolygon = filter.GetKernel() != box || filter.GetKernel().GetLines() != box.GetLines();
    }
  }
  return element;
}

template <typename TFilter>
BinaryRequest
BinaryRequestOf(const TFilter & filter, Operation operation)
{
  return { operation, filter.GetForegroundValue(), filter.GetBackgroundValue(), filter.GetBoundaryToForeground() };
}

template <typename... T>
class FastPath<GrayscaleDilateImageFilter<T...>> : public GrayscaleDilateImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMorphology(update, { Operation::Dilate, this->GetBoundary() }, GrayscaleElementOf(*this));
  }
};

template <typename... T>
class FastPath<GrayscaleErodeImageFilter<T...>> : public GrayscaleErodeImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMorphology(update, { Operation::Erode, this->GetBoundary() }, GrayscaleElementOf(*this));
  }
};

template <typename... T>
class FastPath<GrayscaleMorphologicalOpeningImageFilter<T...>> : public GrayscaleMorphologicalOpeningImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMorphology(update, { Operation::Opening, {}, this->GetSafeBorder() }, GrayscaleElementOf(*this));
  }
};

template <typename... T>
class FastPath<GrayscaleMorphologicalClosingImageFilter<T...>> : public GrayscaleMorphologicalClosingImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMorphology(update, { Operation::Closing, {}, this->GetSafeBorder() }, GrayscaleElementOf(*this));
  }
};

template <typename... T>
class FastPath<MorphologicalGradientImageFilter<T...>> : public MorphologicalGradientImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryGradient(update, GrayscaleElementOf(*this));
  }
};

template <typename... T>
class FastPath<BinaryDilateImageFilter<T...>> : public BinaryDilateImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryBinary(update, BinaryRequestOf(*this, Operation::Dilate), ElementOf(this->GetKernel()));
  }
};

template <typename... T>
class FastPath<BinaryErodeImageFilter<T...>> : public BinaryErodeImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryBinary(update, BinaryRequestOf(*this, Operation::Erode), ElementOf(this->GetKernel()));
  }
};

template <typename... T>
class FastPath<MedianImageFilter<T...>> : public MedianImageFilter<T...>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMedian(update, ToVector<SizeValueType>(this->GetRadius()));
  }
};
} // namespace itk::fastfiltering

#endif
