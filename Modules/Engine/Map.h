#pragma once

#include "Engine/Operator.h"

namespace itk::fastfiltering
{
/** A function from the inputs of one pixel to its outputs, applied to whole rows. MapRows.h makes one from vector code.
 */
struct PixelFunction
{
  template <typename T>
  using OnRows = std::function<void(const T * const * inputs, T * const * outputs, Coordinate width)>;

  template <typename T>
  void
  Apply(const T * const * inputRows, T * const * outputRows, Coordinate width) const
  {
    std::get<OnRows<T>>(onRows)(inputRows, outputRows, width);
  }

  const char *                              name;
  std::size_t                               inputs;
  std::size_t                               outputs;
  std::tuple<OnRows<float>, OnRows<double>> onRows;
  bool                                      updates = false; // whether it reads the values that its outputs replace
};

/** The inputs as they are. */
PixelFunction
Identity(std::size_t count);

/** `second` of the outputs of `first`. */
PixelFunction
Then(const PixelFunction & first, const PixelFunction & second);

/** Each function takes the next inputs, and gives the next outputs. */
PixelFunction
SideBySide(const std::vector<PixelFunction> & functions);

/** Fuses a function of two inputs into the operator that fills a target: it stores function(result, operand). Unlike
 * Fuse, this leaves the operator its own tiles, so it serves the FFT too. The operand may be the target's own pixels.
 */
struct Epilogue
{
  PixelFunction function;
  View          operand;

  /** The same function, for an operator that works in the operand's own integer type. */
  void (*onIntegers)(const void * results, const void * operands, void * outputs, Coordinate width) = nullptr;
};

/** Applies a function to each pixel and component, in float or double. It has a source for each input and a target for
 * each output. It has no border: the sources must hold the targets' box, as they do after Fuse or Chain. */
OperatorPointer
Map(PixelFunction function, SampleType type);
} // namespace itk::fastfiltering
