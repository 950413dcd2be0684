/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringOverrides_h
#define itkFastFilteringOverrides_h

#include "FastFilteringDetail/Convolution.h"

#include <typeinfo>

/** Internal: the bridge for the subclasses of ITK's own filters.
 *
 * Each Try function fills the output with what ITK would give, and returns true. Where it cannot promise that, it
 * returns false and leaves the output alone. ITK's code then does the work, or raises ITK's error.
 */
namespace itk::fastfiltering
{
/** An update of one of ITK's filters, whose output has been allocated. */
struct StockUpdate
{
  ProcessObject &        filter;
  const std::type_info & stock;
  ImageBuffer            input;
  ImageBuffer            output;
};

struct StockElement
{
  std::vector<SizeValueType> radius;
  std::vector<double>        values;            // in raster order
  bool                       usesLines = false; // whether ITK's algorithm takes the element line by line
  bool                       isPolygon = false; // whether it has lines that are not those of a box
};

FastFiltering_EXPORT bool
TryMorphology(const StockUpdate & update, const MorphologyRequest & request, const StockElement & element);

FastFiltering_EXPORT bool
TryGradient(const StockUpdate & update, const StockElement & element);

FastFiltering_EXPORT bool
TryBinary(const StockUpdate & update, const BinaryRequest & request, const StockElement & element);

FastFiltering_EXPORT bool
TryMedian(const StockUpdate & update, const std::vector<SizeValueType> & radius);

FastFiltering_EXPORT bool
TryMean(const StockUpdate & update, const std::vector<SizeValueType> & radius);

/** ITK's first pass has the border `first`, and the others have `later`. */
FastFiltering_EXPORT bool
TryGaussian(const StockUpdate &                      update,
            const std::vector<std::vector<double>> & taps,
            const Border &                           first,
            const Border &                           later);

FastFiltering_EXPORT bool
TryRecursion(const StockUpdate & update, const RecursionRequest & request);

FastFiltering_EXPORT bool
TryConvolution(const StockUpdate & update, const Convolution & convolution);

/** Under FASTFILTERING_VERBOSE, prints a line on what became of a filter. `stock` is the name of its typeid. */
FastFiltering_EXPORT void
ReportOverride(const char * stock, const char * outcome, const std::string & details);

/** Derives from one of ITK's filters, and adds `bool TryFastPath(const StockUpdate &)`. It is specialised for exactly
 * the classes that can be overridden: their own subclasses may compute anything. */
template <typename TStock>
class FastPath
{
  static_assert(sizeof(TStock) == 0, "FastFiltering has no override for this class; see itkFastFilteringFactory.h");
};

/** What the factory makes in place of `TStock`. It keeps the name of that class, and all but its GenerateData. */
template <typename TStock>
class Override final : public FastPath<TStock>
{
public:
  using Self = Override;
  using Pointer = SmartPointer<Self>;
  itkFactorylessNewMacro(Self);

protected:
  void
  GenerateData() override
  {
    this->AllocateOutputs();
    if (!this->TryFastPath({ *this, typeid(TStock), BufferOf(*this->GetInput()), BufferOf(*this->GetOutput()) }))
    {
      TStock::GenerateData();
    }
  }
};
} // namespace itk::fastfiltering

#endif
