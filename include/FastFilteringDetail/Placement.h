/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringPlacement_h
#define itkFastFilteringPlacement_h

#include "FastFilteringDetail/ImageBuffer.h"
#include "FastFilteringExport.h"

/** Internal: the geometry of inputs and of resampled outputs. */
namespace itk::fastfiltering
{
/** Where the pixels of an image lie, in physical space or in the indices of an input: n is at origin + n[a] axes[a]. */
struct Placement
{
  ImageIORegion                    region;
  std::vector<double>              origin;
  std::vector<std::vector<double>> axes;
};

/** As ImageToImageFilter has them. */
struct GridTolerance
{
  double coordinate;
  double direction;
};

/** Refuses a second input that is not on the first one's grid. `name` is the parameter's. */
FastFiltering_EXPORT void
VerifySameGrid(const ProcessObject & filter,
               const Placement &     first,
               const Placement &     second,
               GridTolerance         tolerance,
               const char *          name);

/** The length of a pixel on each axis, in the units that a filter's parameters have. */
template <unsigned int VDimension>
std::vector<double>
SpacingOf(const ImageBase<VDimension> & image, bool useImageSpacing)
{
  return useImageSpacing ? ToVector<double>(image.GetSpacing()) : std::vector<double>(VDimension, 1);
}

/** In physical space. */
template <unsigned int VDimension>
Placement
PlacementOf(const ImageBase<VDimension> & image)
{
  Placement placement{ ToIORegion(image.GetLargestPossibleRegion()), ToVector<double>(image.GetOrigin()), {} };
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    placement.axes.push_back(
      ToVector<double>(image.GetDirection().GetVnlMatrix().get_column(axis) * image.GetSpacing()[axis]));
  }
  return placement;
}

/** For an input that may be absent. */
template <typename TFilter, unsigned int VDimension>
void
VerifySameGrid(const TFilter & filter, const ImageBase<VDimension> * second, const char * name)
{
  if (second)
  {
    VerifySameGrid(filter,
                   PlacementOf(*filter.GetInput()),
                   PlacementOf(*second),
                   { filter.GetCoordinateTolerance(), filter.GetDirectionTolerance() },
                   name);
  }
}

/** Gives an output its region and geometry. */
template <unsigned int VDimension>
void
Place(ImageBase<VDimension> & output, const ImageBase<VDimension> & input, const Placement & placement)
{
  ContinuousIndex<double, VDimension>           origin;
  typename ImageBase<VDimension>::SpacingType   spacing;
  typename ImageBase<VDimension>::DirectionType direction;
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    origin[axis] = placement.origin[axis];
    itk::Vector<double, VDimension> step;
    for (unsigned int row = 0; row < VDimension; ++row)
    {
      step[row] = placement.axes[axis][row] * input.GetSpacing()[row];
    }
    const itk::Vector<double, VDimension> physical = input.GetDirection() * step;
    const bool turns = std::count(step.begin(), step.end(), 0.0) < VDimension - 1 || step[axis] <= 0;
    spacing[axis] = turns ? physical.GetNorm() : step[axis];
    for (unsigned int row = 0; row < VDimension; ++row)
    {
      direction[row][axis] = turns ? physical[row] / spacing[axis] : input.GetDirection()[row][axis];
    }
  }
  output.SetLargestPossibleRegion(ToImageRegion<VDimension>(placement.region));
  output.SetOrigin(input.template TransformContinuousIndexToPhysicalPoint<double>(origin));
  output.SetSpacing(spacing);
  output.SetDirection(direction);
}

/** The pixels of `level` that cover the requested region of another, or else the nearest. */
template <unsigned int VDimension>
ImageRegion<VDimension>
RegionCovering(const ImageBase<VDimension> & level, const ImageBase<VDimension> & other)
{
  const ImageRegion<VDimension> & largest = level.GetLargestPossibleRegion();
  if (other.GetRequestedRegion() == other.GetLargestPossibleRegion())
  {
    return largest;
  }
  // ImageAlgorithm::EnlargeRegionOverBox wraps around for a region that ends below index 0.
  const ImageRegion<VDimension> & asked = other.GetRequestedRegion();
  auto                            first = largest.GetUpperIndex();
  auto                            last = largest.GetIndex();
  for (unsigned int corner = 0; corner < 1U << VDimension; ++corner)
  {
    ContinuousIndex<double, VDimension> place;
    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      const bool isFar = (corner >> axis) % 2 == 1;
      place[axis] =
        static_cast<double>(asked.GetIndex(axis)) + (isFar ? static_cast<double>(asked.GetSize(axis)) + 0.5 : -0.5);
    }
    place = level.template TransformPhysicalPointToContinuousIndex<double>(
      other.template TransformContinuousIndexToPhysicalPoint<double>(place));
    for (unsigned int axis = 0; axis < VDimension; ++axis)
    {
      const auto   start = static_cast<double>(largest.GetIndex(axis));
      const double within = std::fmin(std::fmax(place[axis] - start, 0), static_cast<double>(largest.GetSize(axis)));
      first[axis] = std::min(first[axis], largest.GetIndex(axis) + static_cast<IndexValueType>(within));
      last[axis] = std::max(last[axis], largest.GetIndex(axis) + static_cast<IndexValueType>(std::ceil(within)) - 1);
    }
  }
  ImageRegion<VDimension> region(first, {});
  for (unsigned int axis = 0; axis < VDimension; ++axis)
  {
    region.SetSize(axis, std::max<IndexValueType>(last[axis] - first[axis], 0) + 1);
  }
  return region;
}
} // namespace itk::fastfiltering

#endif
