// Vector code for Map. Highway compiles it once for each target, so include it after <hwy/highway.h>.
#if defined(FASTFILTERING_MAP_ROWS) == defined(HWY_TARGET_TOGGLE)
#  ifdef FASTFILTERING_MAP_ROWS
#    undef FASTFILTERING_MAP_ROWS
#  else
#    define FASTFILTERING_MAP_ROWS
#  endif

#  include "Engine/Map.h"

HWY_BEFORE_NAMESPACE();
namespace itk::fastfiltering::HWY_NAMESPACE
{
namespace hn = hwy::HWY_NAMESPACE;

/** One vector of pixels, as a pixel function sees it. The last one of a row may be only partly filled. */
template <typename T, bool VWhole>
struct Pixels
{
  HWY_INLINE auto
  operator[](std::size_t input) const
  {
    return VWhole ? hn::LoadU(d, inputs[input] + x) : hn::LoadN(d, inputs[input] + x, count);
  }

  /** What an output holds before it is set, if the function updates. */
  [[nodiscard]] HWY_INLINE auto
  Held(std::size_t output) const
  {
    return VWhole ? hn::LoadU(d, outputs[output] + x) : hn::LoadN(d, outputs[output] + x, count);
  }

  /** The same number in every lane. */
  [[nodiscard]] HWY_INLINE auto
  All(double value) const
  {
    return hn::Set(d, static_cast<T>(value));
  }

  HWY_INLINE void
  Set(std::size_t output, hn::Vec<hn::ScalableTag<T>> values) const
  {
    VWhole ? hn::StoreU(values, d, outputs[output] + x) : hn::StoreN(values, d, outputs[output] + x, count);
  }

  hn::ScalableTag<T> d;
  const T * const *  inputs;
  T * const *        outputs;
  std::size_t        x;
  std::size_t        count;
};

/** Makes a PixelFunction of `function(pixels)`, which reads `pixels[i]` and calls `pixels.Set(j, values)`. */
template <typename TFunction>
PixelFunction
Vectorised(const char * name, std::size_t inputs, std::size_t outputs, TFunction function)
{
  const auto onRows = [function](const auto * const * in, auto * const * out, Coordinate width) HWY_ATTR {
    using T = std::decay_t<decltype(**out)>;
    const std::size_t lanes = hn::Lanes(hn::ScalableTag<T>());
    const std::size_t whole = width / lanes * lanes;
    for (std::size_t x = 0; x < whole; x += lanes)
    {
      function(Pixels<T, true>{ {}, in, out, x, lanes });
    }
    function(Pixels<T, false>{ {}, in, out, whole, width - whole });
  };
  return { name, inputs, outputs, { onRows, onRows } };
}
} // namespace itk::fastfiltering::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
