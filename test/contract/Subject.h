#pragma once

#include "contract/Images.h"

namespace reference
{
/** A filter under the contract, with its types hidden so that the checks are compiled once. */
class Subject
{
public:
  struct Setting
  {
    std::string           printed; // what PrintSelf shows after the change
    std::function<void()> apply;   // a value other than the present one
  };

  struct Refusal
  {
    std::function<void()>    apply;
    std::vector<std::string> words; // of the message
  };

  virtual ~Subject() = default;

  /** The true result, before it is stored in the output's pixel type. */
  [[nodiscard]] virtual Array
  Expected(const Array & input) const = 0;

  /** The stated accuracy, relative to the largest input. */
  [[nodiscard]] virtual double
  Accuracy() const = 0;

  /** The offsets from an output pixel at which inputs may be needed. */
  [[nodiscard]] virtual Box
  Window() const = 0;

  virtual std::vector<Setting>
  Settings() = 0;

  virtual std::vector<Refusal>
  Refusals() = 0;

  virtual itk::ProcessObject &
  Process() = 0;

  virtual void
  SetInput(const Box & box, const Field & field) = 0;

  /** Updates all of the output, or a part. */
  virtual Array
  Update(const Box * part = nullptr) = 0;

  [[nodiscard]] virtual Array
  BufferedInput() const = 0;

  [[nodiscard]] virtual bool
  HasOutputBuffer() const = 0;

  /** Whether the output lies where the input does. */
  [[nodiscard]] virtual bool
  KeepsGeometry() const = 0;

  unsigned   dimension = 0;
  Coordinate components = 1;
  double (*asInput)(double) = nullptr;
  double (*asOutput)(double) = nullptr;
  double constantGain = 1; // the result for an image of ones
};

/** Joins a filter type to the checks. Its input is oblique and anisotropic, and buffers only what is requested. */
template <typename TFilter>
class FilterSubject : public Subject
{
public:
  using InputImage = typename TFilter::InputImageType;
  using OutputImage = typename TFilter::OutputImageType;
  static constexpr unsigned int Dimension = InputImage::ImageDimension;

  FilterSubject()
  {
    InputImage &                       information = *m_Source->information;
    typename InputImage::SpacingType   spacing;
    typename InputImage::DirectionType direction;
    for (unsigned int axis = 0; axis < Dimension; ++axis)
    {
      spacing[axis] = SpacingOf(axis);
      direction[axis][(axis + 1) % Dimension] = -1;
    }
    information.SetSpacing(spacing);
    information.SetDirection(direction);
    information.SetOrigin(itk::MakeFilled<typename InputImage::PointType>(12.5));
    information.SetNumberOfComponentsPerPixel(2);
    filter->SetInput(m_Source->GetOutput());

    dimension = Dimension;
    components = information.GetNumberOfComponentsPerPixel();
    asInput = AsPixel<ComponentOf<InputImage>>;
    asOutput = AsPixel<ComponentOf<OutputImage>>;
  }

  static double
  SpacingOf(unsigned int axis)
  {
    return 0.5 + 0.25 * axis;
  }

  itk::ProcessObject &
  Process() override
  {
    return *filter;
  }

  void
  SetInput(const Box & box, const Field & field) override
  {
    m_Source->information->SetLargestPossibleRegion(RegionOf<Dimension>(box));
    m_Source->field = field;
    m_Source->Modified();
  }

  Array
  Update(const Box * part) override
  {
    OutputImage & output = *filter->GetOutput();
    output.UpdateOutputInformation();
    output.SetRequestedRegion(part ? RegionOf<Dimension>(*part) : output.GetLargestPossibleRegion());
    output.Update();
    return ToArray(output);
  }

  [[nodiscard]] Array
  BufferedInput() const override
  {
    return ToArray(*filter->GetInput());
  }

  [[nodiscard]] bool
  HasOutputBuffer() const override
  {
    return filter->GetOutput()->GetBufferPointer() != nullptr;
  }

  [[nodiscard]] bool
  KeepsGeometry() const override
  {
    const InputImage &  input = *filter->GetInput();
    const OutputImage & output = *filter->GetOutput();
    return output.GetOrigin() == input.GetOrigin() && output.GetSpacing() == input.GetSpacing() &&
           output.GetDirection() == input.GetDirection();
  }

  typename TFilter::Pointer filter = TFilter::New();

private:
  typename FieldSource<InputImage>::Pointer m_Source = FieldSource<InputImage>::New();
};
} // namespace reference
