/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "FastFilteringDetail/Overrides.h"

#include "Core/PlanTable.h"
#include "itkFastFilteringConversion.h"
#include "itkFastFilteringWorkers.h"
#include "Overrides/Overrides.h"
#include "Overrides/Survey.h"

#include <cmath>
#include <cstdlib>
#include <iostream>
#include <numeric>

#if __has_include(<cxxabi.h>)
#  include <cxxabi.h>
#endif

namespace itk::fastfiltering
{
namespace
{
using PlanMaker = std::function<OperatorPointer(const Workload &)>;

/** What an override does with the pixels, and so which of their values could make it differ from ITK. */
enum class Arithmetic : uint8_t
{
  Compares,        // Which of 0 and -0 wins, and what a NaN does, depend on the order.
  ComparesLoosely, // The same, and ITK's anchors take reals that are almost equal for equal.
  Sums,            // ITK sums in double, and spreads a NaN through weights of zero.
  AsITK
};

void
VerifyValues(const Source & source, Arithmetic arithmetic, ProcessObject & filter)
{
  if (arithmetic == Arithmetic::AsITK || TraitsOf(source.view.type).isInteger)
  {
    return;
  }
  FilterWorkers workers(filter);
  PartOfJob     unreported(workers, 0);
  const Survey  survey = SurveyReals(source.view, unreported);
  if (std::isinf(survey.largest))
  {
    Refuse("The input holds a NaN or an infinity.");
  }
  if (arithmetic != Arithmetic::Sums && survey.hasNegativeZero)
  {
    Refuse("The input holds -0, which ties with 0.");
  }
  if (arithmetic == Arithmetic::ComparesLoosely && (survey.hasFractions || survey.largest > 0x1p20))
  {
    Refuse("The pixels are not whole numbers up to 2^20. With a box, ITK takes reals that are almost equal for equal.");
  }
  if (arithmetic == Arithmetic::Sums && survey.largest != 0 && (survey.largest < 1e-20 || survey.largest > 1e20))
  {
    Refuse("The input's largest magnitude is ", survey.largest, ", which is not from 1e-20 to 1e20.");
  }
}

/** Runs the plan that `makePlan(workload)` returns. Any refusal before that is a reason to leave the work to ITK. */
bool
Try(const StockUpdate & update, Arithmetic arithmetic, const Border & border, const PlanMaker & makePlan)
{
  const bool            compares = arithmetic == Arithmetic::Compares || arithmetic == Arithmetic::ComparesLoosely;
  ImageBuffer           input = update.input;
  const OperatorPointer plan = Guarded(update.filter, [&]() -> OperatorPointer {
    try
    {
      if (update.output.requested.GetNumberOfPixels() == 0 || !input.largest.IsInside(input.buffered))
      {
        Refuse("A region is empty, or lies outside the image.");
      }
      if (input.components != update.output.components || (compares && input.components != 1))
      {
        Refuse("The input's pixels have ", input.components, " components.");
      }
      if (arithmetic != Arithmetic::AsITK && input.data == update.output.data)
      {
        Refuse("The output has been given the input's buffer.");
      }
      VerifyIndices(input.largest);
      const OperatorPointer planned = makePlan(ToWorkload(input, update.output, border));
      input.requested = RegionsRead(*planned, { input }, { update.output })[0];
      if (!input.buffered.IsInside(input.requested))
      {
        Refuse("ITK has not asked the pipeline for all the pixels that this piece needs.");
      }
      // ITK also reads the pixels under weights of zero, which the plan may leave out.
      ImageBuffer read = input;
      read.requested =
        ToRegion(Intersect(Hull(ToBox(input.requested), ToBox(update.input.requested)), ToBox(input.buffered)),
                 input.largest.GetImageDimension());
      VerifyValues(ToSource(read), arithmetic, update.filter);
      return planned;
    }
    catch (const std::invalid_argument & reason)
    {
      ReportOverride(update.stock.name(), "fell back", reason.what());
      return nullptr;
    }
  });
  if (plan)
  {
    ReportOverride(update.stock.name(), "replaced", JoinedRows(plan->description));
    Run(update.filter, *plan, { input }, { update.output }, border);
  }
  return plan != nullptr;
}

Kernel
MembersOf(const StockElement & element)
{
  if (element.usesLines && element.isPolygon)
  {
    Refuse("The element is a polygon. ITK goes by its lines, which can differ from its pixels.");
  }
  Kernel members{ ToWindow(element.radius), element.values };
  if (members.CountTaps() == 0 ||
      !std::all_of(element.values.begin(), element.values.end(), [](double value) { return value >= 0; }))
  {
    Refuse("The element is empty, or has a negative value.");
  }
  std::replace_if(members.weights.begin(), members.weights.end(), [](double value) { return value > 0; }, 1);
  return members;
}

/** Runs a plan for one of the grayscale filters, unless the region is too thin for ITK's algorithms to be right. Its
 * moving histogram loses its place on an axis of two pixels, and its lines must be longer than the radius. */
bool
TryGrayscale(const StockUpdate & update, const StockElement & element, const PlanMaker & makePlan)
{
  return Try(
    update, element.usesLines ? Arithmetic::ComparesLoosely : Arithmetic::Compares, {}, [&](const Workload & workload) {
      for (unsigned int axis = 0; axis < element.radius.size(); ++axis)
      {
        if (update.output.requested.GetSize(axis) < 3 ||
            (element.usesLines && update.input.largest.GetSize(axis) <= element.radius[axis]))
        {
          Refuse(
            "The requested region has ", RegionText(update.output.requested), ", where ITK's algorithms disagree.");
        }
      }
      return makePlan(workload);
    });
}

/** `size` is the kernel's. */
void
VerifyBorder(const Border & border, const Index & size, const StockUpdate & update)
{
  if (border.callback)
  {
    Refuse("The boundary condition is not one of ITK's three.");
  }
  if (!std::all_of(border.constant.begin(), border.constant.end(), [](double value) { return std::abs(value) < 1e20; }))
  {
    Refuse("The constant of the boundary condition is ", ListText(border.constant), '.');
  }
  const Box image = ToBox(update.input.largest);
  for (unsigned axis = 0; axis < MaximumDimension && border.rule == BorderRule::Periodic; ++axis)
  {
    if (update.output.requested != update.output.largest || size[axis] / 2 > image.size[axis])
    {
      Refuse("ITK's periodic border wraps round the buffer, and only once.");
    }
  }
}
} // namespace

bool
TryMorphology(const StockUpdate & update, const MorphologyRequest & request, const StockElement & element)
{
  return TryGrayscale(update, element, [&](const Workload & workload) {
    if (const long double boundary = request.boundary.value_or(0);
        !std::isfinite(boundary) || (boundary == 0 && std::signbit(boundary)) ||
        (element.usesLines && boundary != std::trunc(boundary)))
    {
      Refuse("Boundary is ", boundary, '.');
    }
    if ((request.operation == Operation::Opening || request.operation == Operation::Closing) &&
        update.output.requested != update.output.largest)
    {
      Refuse("The request is for a piece, around which ITK asks for one halo and needs two.");
    }
    return PlanStockMorphology(request, MembersOf(element), workload);
  });
}

bool
TryGradient(const StockUpdate & update, const StockElement & element)
{
  return TryGrayscale(
    update, element, [&](const Workload & workload) { return PlanStockGradient(MembersOf(element), workload); });
}

bool
TryBinary(const StockUpdate & update, const BinaryRequest & request, const StockElement & element)
{
  return Try(update, Arithmetic::Compares, {}, [&](const Workload & workload) {
    return PlanStockBinary(request, MembersOf(element), workload);
  });
}

bool
TryMedian(const StockUpdate & update, const std::vector<SizeValueType> & radius)
{
  return Try(update, Arithmetic::Compares, {}, [&](const Workload & workload) {
    return PlanStockMedian(ToWindow(radius), workload);
  });
}

bool
TryMean(const StockUpdate & update, const std::vector<SizeValueType> & radius)
{
  return Try(
    update, Arithmetic::Sums, {}, [&](const Workload & workload) { return PlanStockMean(ToWindow(radius), workload); });
}

bool
TryGaussian(const StockUpdate &                      update,
            const std::vector<std::vector<double>> & taps,
            const Border &                           first,
            const Border &                           later)
{
  return Try(update, Arithmetic::Sums, first, [&](const Workload & workload) {
    Index size = Filled(1);
    for (std::size_t axis = 0; axis < taps.size(); ++axis)
    {
      size[axis] = static_cast<Coordinate>(taps[axis].size());
      if (!std::isfinite(std::accumulate(taps[axis].begin(), taps[axis].end(), 0.0)))
      {
        Refuse("ITK's taps along axis ", axis, " are not finite.");
      }
    }
    VerifyBorder(first, size, update);
    if (taps.size() > 1 && (later.callback || later.rule != first.rule || later.constant != first.constant))
    {
      Refuse("InputBoundaryCondition and RealBoundaryCondition differ.");
    }
    return PlanStockGaussian(taps, workload);
  });
}

bool
TryRecursion(const StockUpdate & update, const RecursionRequest & request)
{
  return Try(
    update, Arithmetic::AsITK, {}, [&](const Workload & workload) { return PlanStockRecursion(request, workload); });
}

bool
TryConvolution(const StockUpdate & update, const Convolution & convolution)
{
  return Try(update, Arithmetic::Sums, convolution.border, [&](const Workload & workload) {
    ImageBuffer whole = convolution.kernel;
    whole.requested = whole.largest;
    Kernel weights = ReadKernel(whole, "KernelImage");
    VerifyBorder(convolution.border, weights.window.size, update);
    if (const double norm = weights.Norm(); norm < 1e-10 || norm > 1e10)
    {
      Refuse("The magnitudes in KernelImage sum to ", norm, ", which is not from 1e-10 to 1e10.");
    }
    if (convolution.normalize)
    {
      Normalize(weights, std::numeric_limits<float>::digits);
    }
    return PlanStockConvolution(std::move(weights), workload);
  });
}

void
ReportOverride(const char * stock, const char * outcome, const std::string & details)
{
  const char * const verbose = std::getenv("FASTFILTERING_VERBOSE");
  if (verbose == nullptr || *verbose == '\0' || std::string_view(verbose) == "0")
  {
    return;
  }
#if __has_include(<cxxabi.h>)
  const std::unique_ptr<char, void (*)(void *)> name(abi::__cxa_demangle(stock, nullptr, nullptr, nullptr), std::free);
  stock = name ? name.get() : stock;
#endif
  std::cerr << Text("FastFiltering: ", outcome, ": ", stock, ": ", details, '\n'); // whole, among other threads' lines
}
} // namespace itk::fastfiltering
