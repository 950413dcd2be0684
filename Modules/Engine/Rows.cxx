#include "Engine/Rows.h"
#include "Core/Border.h"
#include "Core/Denormals.h"
#include "Engine/Map.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace itk::fastfiltering
{
namespace
{
/** The greatest 64-bit integers round up as doubles. */
template <typename T>
T
FromDouble(double value)
{
  constexpr T greatest = std::numeric_limits<T>::max();
  return std::is_integral_v<T> && value >= static_cast<double>(greatest) ? greatest : static_cast<T>(value);
}
} // namespace

template <typename T>
struct RowReader<T>::Mask
{
  Mask(const Source & masked, const Box & box)
    : source{ *masked.mask, masked.domain, { masked.border.rule } }
    , reader(source, 0, box)
    , row(box.size[0])
  {}

  Source              source;
  RowReader<double>   reader; // In float, the smallest doubles would pass for zero.
  std::vector<double> row;
};

template <typename T>
RowReader<T>::RowReader(const Source & source, Coordinate component, const Box & box)
  : m_Source(source)
  , m_Component(component)
  , m_Box(box)
  , m_Data(source.view.data + (source.view.strides == Index{} ? 0 : component * BytesOf(source.view.type)))
  , m_Load(LoaderFor<T>(source.view.type))
  , m_Mask(source.mask ? std::make_shared<Mask>(source, box) : nullptr)
{
  const Interval   domain = source.domain.Along(0);
  const BorderRule rule = source.border.rule;
  for (Coordinate x = box.start[0]; x < box.End(0); x += m_Spans.back().length)
  {
    Span span{ x - box.start[0], box.End(0) - x, false, 0, 0 };
    span.exists = Locate(0, x, span.offset);
    if (const Coordinate samples = source.pixelSamples; samples > 1 && !domain.Holds(x))
    {
      const Interval   pixels{ domain.first / samples, FloorDivide(domain.last, samples) };
      const Coordinate first = PixelAt(FloorDivide(x, samples), pixels, rule) * samples + Modulo(x, samples);
      span.length = std::min(span.length, samples - Modulo(x, samples));
      span.stride = source.view.strides[0];
      span.offset = (first - source.view.box.start[0]) * span.stride;
    }
    else if (domain.Holds(x) || Repeats(rule))
    {
      // A run of pixels goes on to one end of the row. Under Reflect and Mirror, every other run goes backwards.
      const Coordinate pixel = PixelAt(x, domain, rule);
      const bool backwards = rule != BorderRule::Periodic && !domain.Holds(x) && PixelAt(x + 1, domain, rule) < pixel;
      const bool turns = rule == BorderRule::Reflect && !domain.Holds(x) && PixelAt(x + 1, domain, rule) == pixel;
      span.length = std::min(span.length, turns ? 1 : 1 + (backwards ? pixel - domain.first : domain.last - pixel));
      span.stride = backwards ? -source.view.strides[0] : source.view.strides[0];
    }
    else if (x < domain.first)
    {
      span.length = std::min(span.length, domain.first - x);
    }
    m_Spans.push_back(span);
  }
}

template <typename T>
bool
RowReader<T>::Locate(unsigned axis, Coordinate coordinate, Coordinate & offset) const
{
  const Interval   domain = m_Source.domain.Along(axis);
  const BorderRule rule = m_Source.border.rule;
  offset += (PixelAt(coordinate, domain, rule) - m_Source.view.box.start[axis]) * m_Source.view.strides[axis];
  return rule != BorderRule::Zero || domain.Holds(coordinate);
}

template <typename T>
void
RowReader<T>::Extrapolate(const Index & plane, Coordinate y, Coordinate column, Coordinate length, T * row) const
{
  const Border & border = m_Source.border;
  if (!border.callback)
  {
    std::fill_n(row + column, length, border.constant.empty() ? T{} : FromDouble<T>(border.constant[m_Component]));
    return;
  }
  const DenormalMode mode(DenormalMode::Keep); // for the user's code
  Index              position = plane;
  position[1] = y;
  for (Coordinate i = column; i < column + length; ++i)
  {
    position[0] = m_Box.start[0] + i;
    row[i] = FromDouble<T>(border.callback(position, m_Component));
  }
}

template <typename T>
void
RowReader<T>::Read(const Index & position, Coordinate count, T * const * rows) const
{
  Coordinate plane = 0;
  bool       planeExists = true;
  for (unsigned axis = 2; axis < MaximumDimension; ++axis)
  {
    planeExists = Locate(axis, position[axis], plane) && planeExists;
  }

  for (Coordinate i = 0; i < count; ++i)
  {
    const Coordinate y = position[1] + i;
    T *              row = rows[i];
    Coordinate       offset = plane;
    if (!planeExists || !Locate(1, y, offset))
    {
      Extrapolate(position, y, 0, m_Box.size[0], row);
      continue;
    }
    for (const Span & span : m_Spans)
    {
      span.exists ? m_Load(m_Data + offset + span.offset, span.stride, span.length, row + span.column)
                  : Extrapolate(position, y, span.column, span.length, row);
    }
    if (m_Mask)
    {
      const DenormalMode mode(DenormalMode::Keep);
      m_Mask->reader.Read(position + Index{ 0, i }, m_Mask->row.data());
      std::transform(row, row + m_Box.size[0], m_Mask->row.data(), row, [](T value, double inside) {
        return IsInsideMask(inside) ? value : T{};
      });
    }
  }
}

template <typename T>
void
RowWriter<T>::WriteThroughEpilogue(const Index &     position,
                                   Coordinate        width,
                                   Coordinate        count,
                                   const T * const * rows,
                                   unsigned          axis) const
{
  const Epilogue &      epilogue = *m_Target.epilogue;
  const View &          operand = epilogue.operand;
  const LoadFunction<T> load = LoaderFor<T>(operand.type);
  const auto holdsRows = [](const View & view) { return view.type == SampleTypeOf<T> && view.strides[0] == sizeof(T); };
  const bool loads = !holdsRows(operand);
  const bool stores = !holdsRows(m_Target);
  const std::byte * from = operand.At(position) + m_Component * BytesOf(operand.type);
  std::byte *       to = m_Target.At(position);
  m_Row.resize(width);
  for (Coordinate i = 0; i < count; ++i, from += operand.strides[axis], to += m_Target.strides[axis])
  {
    loads ? load(from, operand.strides[0], width, m_Row.data()) : void();
    const T * const operands = loads ? m_Row.data() : reinterpret_cast<const T *>(from);
    // NOLINTNEXTLINE(misc-const-correctness): The epilogue writes to it.
    T * const row = stores ? m_Row.data() : reinterpret_cast<T *>(to);
    if constexpr (std::is_floating_point_v<T>)
    {
      epilogue.function.Apply(std::array{ rows[i], operands }.data(), &row, width);
    }
    else
    {
      epilogue.onIntegers ? epilogue.onIntegers(rows[i], operands, row, width)
                          : throw std::logic_error("This epilogue needs real results.");
    }
    stores ? m_Store(row, width, to, m_Target.strides[0]) : void();
  }
}

#define FASTFILTERING_INSTANTIATE(T)                                                                                   \
  template class RowReader<T>;                                                                                         \
  template class RowWriter<T>;
FASTFILTERING_FOR_EACH_LANE_TYPE(FASTFILTERING_INSTANTIATE)

Range
FiniteRange(const Source & source, const Box & box)
{
  Range               range{ HUGE_VAL, -HUGE_VAL };
  std::vector<double> row(box.size[0]);
  for (Coordinate component = 0; component < source.view.components; ++component)
  {
    const RowReader<double> reader(source, component, box);
    ForEachPosition(box, 1, [&](const Index & position) {
      reader.Read(position, row.data());
      for (const double value : row)
      {
        if ((value < range.low || value > range.high) && std::isfinite(value))
        {
          range = { std::min(range.low, value), std::max(range.high, value) };
        }
      }
    });
  }
  return range.low <= range.high ? range : Range{ 0, 0 };
}
} // namespace itk::fastfiltering
