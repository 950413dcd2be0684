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

/** A grayscale filter, which may go by the lines of its element and not by its pixels. */
template <typename TStock>
class GrayscaleFastPath : public TStock
{
public:
  /** ITK takes elements with the same pixels for equal, so it may go by other lines than those of GetKernel().
   */
  void
  SetKernel(const typename TStock::KernelType & kernel) override
  {
    TStock::SetKernel(kernel);
    m_WasGivenPolygon = m_WasGivenPolygon || IsPolygon(kernel);
  }

protected:
  [[nodiscard]] StockElement
  GetElement() const
  {
    using Algorithm = MathematicalMorphologyEnums::Algorithm;
    StockElement element = ElementOf(this->GetKernel());
    element.usesLines = this->GetAlgorithm() == Algorithm::ANCHOR || this->GetAlgorithm() == Algorithm::VHGW;
    element.isPolygon = m_WasGivenPolygon;
    return element;
  }

private:
  static bool
  IsPolygon(const typename TStock::KernelType & kernel)
  {
    using Flat = FlatStructuringElement<TStock::ImageDimension>;
    const auto * const flat = dynamic_cast<const Flat *>(&kernel);
    if (flat == nullptr || !flat->GetDecomposable())
    {
      return false;
    }
    const Flat box = Flat::Box(flat->GetRadius());
    return *flat != box || flat->GetLines() != box.GetLines();
  }

  bool m_WasGivenPolygon{ false };
};

template <typename TFilter>
BinaryRequest
BinaryRequestOf(const TFilter & filter, Operation operation)
{
  return { operation, filter.GetForegroundValue(), filter.GetBackgroundValue(), filter.GetBoundaryToForeground() };
}

template <typename... T>
class FastPath<GrayscaleDilateImageFilter<T...>> : public GrayscaleFastPath<GrayscaleDilateImageFilter<T...>>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMorphology(update, { Operation::Dilate, this->GetBoundary() }, this->GetElement());
  }
};

template <typename... T>
class FastPath<GrayscaleErodeImageFilter<T...>> : public GrayscaleFastPath<GrayscaleErodeImageFilter<T...>>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMorphology(update, { Operation::Erode, this->GetBoundary() }, this->GetElement());
  }
};

template <typename... T>
class FastPath<GrayscaleMorphologicalOpeningImageFilter<T...>>
  : public GrayscaleFastPath<GrayscaleMorphologicalOpeningImageFilter<T...>>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMorphology(update, { Operation::Opening, {}, this->GetSafeBorder() }, this->GetElement());
  }
};

template <typename... T>
class FastPath<GrayscaleMorphologicalClosingImageFilter<T...>>
  : public GrayscaleFastPath<GrayscaleMorphologicalClosingImageFilter<T...>>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryMorphology(update, { Operation::Closing, {}, this->GetSafeBorder() }, this->GetElement());
  }
};

template <typename... T>
class FastPath<MorphologicalGradientImageFilter<T...>>
  : public GrayscaleFastPath<MorphologicalGradientImageFilter<T...>>
{
protected:
  bool
  TryFastPath(const StockUpdate & update)
  {
    return TryGradient(update, this->GetElement());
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
