#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>

namespace itk::fastfiltering
{
/** The type of one component of a pixel. */
enum class SampleType : std::uint8_t
{
  Bool,
  UInt8,
  Int8,
  UInt16,
  Int16,
  UInt32,
  Int32,
  UInt64,
  Int64,
  Float,
  Double,
  LongDouble
};

/** Calls `visit` with a zero of the C++ type that `type` stands for. */
template <typename TVisitor>
auto
WithSampleType(SampleType type, const TVisitor & visit)
{
  switch (type)
  {
    case SampleType::Bool:
      return visit(false);
    case SampleType::UInt8:
      return visit(std::uint8_t{});
    case SampleType::Int8:
      return visit(std::int8_t{});
    case SampleType::UInt16:
      return visit(std::uint16_t{});
    case SampleType::Int16:
      return visit(std::int16_t{});
    case SampleType::UInt32:
      return visit(std::uint32_t{});
    case SampleType::Int32:
      return visit(std::int32_t{});
    case SampleType::UInt64:
      return visit(std::uint64_t{});
    case SampleType::Int64:
      return visit(std::int64_t{});
    case SampleType::Float:
      return visit(0.0F);
    case SampleType::Double:
      return visit(0.0);
    case SampleType::LongDouble:
      break;
  }
  return visit(0.0L);
}

struct SampleTraits
{
  std::ptrdiff_t bytes;
  int            digits; // binary digits, without the sign
  bool           isInteger;
  bool           isSigned;
};

inline SampleTraits
TraitsOf(SampleType type)
{
  return WithSampleType(type, [](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    return SampleTraits{ sizeof(zero), Limits::digits, Limits::is_integer, Limits::is_signed };
  });
}

/** The types that a vector's lanes can have. */
#define FASTFILTERING_FOR_EACH_LANE_TYPE(macro)                                                                        \
  macro(std::uint8_t) macro(std::int8_t) macro(std::uint16_t) macro(std::int16_t) macro(std::uint32_t)                 \
    macro(std::int32_t) macro(std::uint64_t) macro(std::int64_t) macro(float) macro(double)

template <typename T>
constexpr bool IsLane = !std::is_same_v<T, bool> && !std::is_same_v<T, long double>;

/** Whether a float holds every value of the type exactly. */
inline bool
FitsFloat(SampleType type)
{
  return TraitsOf(type).digits <= std::numeric_limits<float>::digits;
}

inline std::string
NameOf(SampleType type)
{
  const SampleTraits traits = TraitsOf(type);
  if (type == SampleType::Bool || type == SampleType::LongDouble)
  {
    return type == SampleType::Bool ? "bool" : "long double";
  }
  if (!traits.isInteger)
  {
    return type == SampleType::Float ? "float" : "double";
  }
  return (traits.isSigned ? "int" : "uint") + std::to_string(8 * traits.bytes);
}

/** The work types are those that sums are formed in. The hot code is compiled once for each. */
template <typename T>
constexpr bool IsWork = std::is_same_v<T, float> || std::is_same_v<T, std::int32_t> || std::is_same_v<T, double>;

/** The SampleType of T, which must be a lane type. */
template <typename T>
constexpr SampleType SampleTypeOf = [] {
  constexpr bool isSigned = std::is_signed_v<T>;
  if constexpr (std::is_floating_point_v<T>)
  {
    return std::is_same_v<T, float> ? SampleType::Float : SampleType::Double;
  }
  switch (sizeof(T))
  {
    case 1:
      return isSigned ? SampleType::Int8 : SampleType::UInt8;
    case 2:
      return isSigned ? SampleType::Int16 : SampleType::UInt16;
    case 4:
      return isSigned ? SampleType::Int32 : SampleType::UInt32;
    default:
      return isSigned ? SampleType::Int64 : SampleType::UInt64;
  }
}();

inline std::ptrdiff_t
BytesOf(SampleType type)
{
  return TraitsOf(type).bytes;
}
} // namespace itk::fastfiltering
