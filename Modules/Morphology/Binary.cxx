// A tile is cut into eight slabs, and each becomes one bit of a slab of bytes. The graph of the grayscale filters then
// dilates all eight at once, by OR, and its shifts stay whole bytes. An erosion is a dilation of all other pixels.
#include "Core/Costs.h"
#include "Core/Memory.h"
#include "Core/Text.h"
#include "Engine/AxisOrder.h"
#include "Engine/Convert.h"
#include "Engine/Team.h"
#include "Morphology/BitRows.h"
#include "Morphology/Morphology.h"
#include "Reshuffling/SharedSums.h"
#include "Stencil/StencilOperator.h"

namespace itk::fastfiltering
{
namespace
{
constexpr Coordinate Slabs = 8;

/** How a tile is packed. */
struct Packing
{
  /** `window` holds the centre. */
  Packing(const Box & tile, unsigned axis, const Box & window, const Box & domain)
    : slab(tile)
    , read(Intersect(Dilate(tile, window), domain))
  {
    step[axis] = slab.size[axis] = CeilDivide(tile.size[axis], Slabs);
    padded = read.With(axis, Dilate(slab, window).Along(axis));
  }

  Box   slab;   // the first
  Box   read;   // the pixels of the image that the tile needs
  Box   padded; // the first slab, with as much of its halo as any slab has in the image
  Index step{}; // to the next slab
};

/** Rows of one component of an image. Those of another type or with gaps go through a buffer. */
template <typename T>
class ImageRows
{
public:
  ImageRows(const View & view, Coordinate component, Coordinate widest)
    : m_View(ComponentsOf({ view })[component])
    , m_Buffer(m_View.StridesAs<T>() ? 0 : widest)
  {}

  void
  StartPlane(const Index & position)
  {
    m_Plane = m_View.At(position);
  }

  T *
  Row(Coordinate row)
  {
    return m_Buffer.empty() ? reinterpret_cast<T *>(Pixels(row)) : m_Buffer.data();
  }

  const T *
  Load(Coordinate row, Coordinate width)
  {
    m_Buffer.empty() ? void() : m_Load(Pixels(row), m_View.strides[0], width, m_Buffer.data());
    return Row(row);
  }

  void
  Store(Coordinate row, Coordinate width)
  {
    m_Buffer.empty() ? void() : m_Store(m_Buffer.data(), width, Pixels(row), m_View.strides[0]);
  }

private:
  [[nodiscard]] std::byte *
  Pixels(Coordinate row) const
  {
    return m_Plane + row * m_View.strides[1];
  }

  View             m_View;
  std::vector<T>   m_Buffer;
  LoadFunction<T>  m_Load = LoaderFor<T>(m_View.type);
  StoreFunction<T> m_Store = StorerFor<T>(m_View.type);
  std::byte *      m_Plane = nullptr;
};

/** Calls `visit(plane, bit, bytes)` for each plane of each slab of `packed`, as far as it lies within `pixels`. */
void
ForEachPlane(const View &                                                           packed,
             const Index &                                                          step,
             const Box &                                                            pixels,
             const std::function<void(const Box &, std::uint8_t, std::uint8_t *)> & visit)
{
  Index shift{};
  for (unsigned slab = 0; slab < Slabs; ++slab, shift = shift + step)
  {
    const Box part = Intersect({ packed.box.start + shift, packed.box.size }, pixels);
    ForEachPosition(part, 2, [&](const Index & start) {
      visit({ start, part.size }, 1U << slab, reinterpret_cast<std::uint8_t *>(packed.At(start - shift)));
    });
  }
}

/** Deals whole rows of a packed tile out to the workers. */
void
ForEachPart(const View & packed, Workers & workers, const std::function<void(const View &)> & visit)
{
  const Index & whole = packed.box.size;
  const auto    cycles = [](const Index & size) {
    return Slabs * cost::PackedRow * Samples({ {}, size }) / static_cast<double>(size[0]);
  };
  PartOfJob unreported(workers, 0);
  ForEachTile(packed.box,
              ChooseTileSize(whole, whole[0], workers.Count(), cycles),
              unreported,
              [&](const Box & part, Workers &) { visit(packed.Cropped(part)); });
}

class BinaryOperator final : public UnaryOperator
{
public:
  BinaryOperator(const BinaryRequest & request, const Kernel & members, const Workload & workload)
    : UnaryOperator(BorderRule::Zero, Hull(members.window, {}))
    , m_Request(request)
    , m_Type(ComparisonType(workload))
    , m_Dilation(PlanStencil(*SharedSumsGraph(members, Multiples::None),
                             { SampleType::UInt8, SampleType::UInt8, workload.size, BorderRule::Zero, true },
                             SampleType::UInt8,
                             Algebra::Or))
  {
    const Box  image{ {}, workload.size };
    const auto cycles = [&](unsigned axis) { return TileCycles(Packing(image, axis, m_Window, image)); };
    double     least = cycles(m_Axis);
    for (unsigned axis = 1; axis < MaximumDimension; ++axis)
    {
      const double own = image.size[axis] > 1 ? cycles(axis) : HUGE_VAL;
      m_Axis = own <= least ? axis : m_Axis;
      least = std::min(least, own);
    }
    m_SampleCycles = least / Samples(image);
    description = m_Dilation->description + ", which holds eight pixels";
  }

private:
  [[nodiscard]] double
  TileCycles(const Packing & packing) const
  {
    const auto pass = [&](const Box & box) {
      const auto width = static_cast<double>(box.size[0]);
      const auto vectors = static_cast<double>(CeilDivide(box.size[0], Lanes(BytesOf(m_Type))));
      return Slabs * Samples(box) / width * (cost::PackedRow + cost::TransferVector * vectors);
    };
    return cost::StartOperator + pass(packing.padded) +
           m_Dilation->Predict({ packing.slab }, { packing.padded }).cycles + pass(packing.slab);
  }

  void
  Fill(const Source & source, const Targets & targets, Workers & workers) const override
  {
    const Box &  region = targets[0].box;
    const double budget = std::max(RingBudget / 4, 8 * Samples(m_Window));

    // Small tiles would be mostly halo, so many threads share large ones.
    const Index tileSize = ChooseTileSize(
      region.size, VectorBytes(), workers.Count() > FewThreads ? 1 : workers.Count(), [&](const Index & size) {
        const Packing packing(Middle(region, size), m_Axis, m_Window, source.domain);
        return TileCycles(packing) * OverBudget(Samples(packing.padded) + Samples(packing.slab), budget);
      });
    const auto make = [] { return Scratch<std::uint8_t>(0); };
    ForEachLargeTile(region, tileSize, workers, make, [&](auto & scratch, const Box & tile, Workers & worker) {
      const Packing    packing(tile, m_Axis, m_Window, source.domain);
      const Coordinate inputs = Volume(packing.padded.size);
      std::uint8_t *   bytes = scratch.Hold(inputs + Volume(packing.slab.size));
      const View       packed = View::Dense(bytes, SampleType::UInt8, 1, packing.padded);
      const View       dilated = View::Dense(bytes + inputs, SampleType::UInt8, 1, packing.slab);
      const bool       isSetOutside = m_Request.boundaryIsForeground != (m_Request.operation == Operation::Erode);
      const Border     outside{ BorderRule::Zero, { isSetOutside ? 255.0 : 0.0 } };
      PartOfJob        part(worker, 1 / static_cast<double>(targets[0].components));
      for (Coordinate component = 0; component < targets[0].components; ++component)
      {
        std::fill_n(bytes, inputs, isSetOutside ? 255 : 0);
        ForEachPart(packed, part, [&](const View & rows) {
          WithValues([&](const auto & values) { Pack(values, source.view, component, packing, rows); });
        });
        m_Dilation->Run({ { packed, packing.padded, outside } }, { dilated }, part);
        ForEachPart(dilated, part, [&](const View & rows) {
          WithValues([&](const auto & values) {
            Unpack(values, source.view, component, packing, rows, targets[0].Cropped(tile));
          });
        });
      }
    });
  }

  template <typename TVisitor>
  void
  WithValues(const TVisitor & visit) const
  {
    WithSampleType(m_Type, [&](auto zero) {
      using T = decltype(zero);
      if constexpr (IsLane<T>)
      {
        visit(MaskValues<T>{
          m_Request.foreground.As<T>(), m_Request.background.As<T>(), m_Request.operation == Operation::Erode });
      }
    });
  }

  template <typename T>
  static void
  Pack(const MaskValues<T> & values,
       const View &          input,
       Coordinate            component,
       const Packing &       packing,
       const View &          packed)
  {
    const auto   pack = BitRowsFor<T>().pack;
    ImageRows<T> pixels(input, component, packed.box.size[0]);
    ForEachPlane(packed, packing.step, packing.read, [&](const Box & plane, std::uint8_t bit, std::uint8_t * bytes) {
      pixels.StartPlane(plane.start);
      for (Coordinate row = 0; row < plane.size[1]; ++row, bytes += packed.strides[1])
      {
        pack(values, pixels.Load(row, plane.size[0]), plane.size[0], bit, bytes);
      }
    });
  }

  template <typename T>
  static void
  Unpack(const MaskValues<T> & values,
         const View &          input,
         Coordinate            component,
         const Packing &       packing,
         const View &          packed,
         const View &          tile)
  {
    const auto   unpack = BitRowsFor<T>().unpack;
    ImageRows<T> pixels(input, component, packed.box.size[0]);
    ImageRows<T> results(tile, component, packed.box.size[0]);
    ForEachPlane(packed, packing.step, tile.box, [&](const Box & plane, std::uint8_t bit, const std::uint8_t * bytes) {
      pixels.StartPlane(plane.start);
      results.StartPlane(plane.start);
      for (Coordinate row = 0; row < plane.size[1]; ++row, bytes += packed.strides[1])
      {
        unpack(values, pixels.Load(row, plane.size[0]), plane.size[0], bit, bytes, results.Row(row));
        results.Store(row, plane.size[0]);
      }
    });
  }

  BinaryRequest   m_Request;
  SampleType      m_Type;
  OperatorPointer m_Dilation;
  unsigned        m_Axis = 0; // along which the slabs lie
};

bool
AreEqual(const PixelValue & a, const PixelValue & b, SampleType type)
{
  return WithSampleType(type, [&](auto zero) { return a.As<decltype(zero)>() == b.As<decltype(zero)>(); });
}
} // namespace

OperatorPointer
PlanBinaryMorphology(const BinaryRequest & request, const Kernel & members, const Workload & workload)
{
  // ITK's erosion then changes nothing, even if the element lacks its centre.
  const bool isIdentity =
    request.operation == Operation::Erode && AreEqual(request.foreground, request.background, ComparisonType(workload));
  const AxisOrder       order(workload.size);
  const OperatorPointer plan = order.Restore(std::make_shared<BinaryOperator>(
    request, isIdentity ? Kernel{ {}, { 1 } } : order.Apply(Mirrored(members)), order.Apply(workload)));
  return WithPlanTable(plan, members);
}
} // namespace itk::fastfiltering
