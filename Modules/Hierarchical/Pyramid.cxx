#include "Hierarchical/Pyramid.h"
#include "Engine/Combine.h"

namespace itk::fastfiltering
{
OperatorPointer
PlanPyramid(const Hierarchy & hierarchy, unsigned levels, bool laplacian)
{
  OperatorPointer coarser; // makes all levels coarser than `level`, from the same source
  for (unsigned level = levels; level-- > 0;)
  {
    const unsigned        from = hierarchy.Cascades() ? level : 0;
    const OperatorPointer own =
      InPieces(laplacian && coarser ? hierarchy.Laplacian(from, level) : hierarchy.Levels(from, level));
    const std::vector<Branch> both{ { own }, { coarser } };
    coarser = coarser ? Parallel(both) : own;
    if (from > 0)
    {
      coarser = Chain({ hierarchy.Levels(from - 1, from), coarser }, hierarchy.IntermediateType());
    }
  }
  return Described(coarser, hierarchy.Describe());
}

OperatorPointer
PlanReconstruction(const Hierarchy & hierarchy, unsigned levels)
{
  const SampleType      type = hierarchy.IntermediateType();
  const OperatorPointer copy = hierarchy.Levels(0, 0);
  OperatorPointer       sum = copy;
  for (unsigned level = levels - 1; level-- > 0;)
  {
    sum = Combine({ copy }, Combination::Sum, { Fuse(Crop(sum), hierarchy.Expand(level), type), 1 }, type);
  }
  return Described(sum, hierarchy.Describe());
}
} // namespace itk::fastfiltering
