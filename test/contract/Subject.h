#pragma once

#include "contract/Images.h"
#include "reference/Dice.h"

#include <optional>

namespace reference
{
/** A filter under the contract, with its types hidden so that the checks are compiled once. */
class Subject
{
public:
  using Point = std::array<double, MaximumDimension>;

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

  /** The true result on `part`, before it is stored in the output's pixel type. `input` holds what that needs. */
  [[nodiscard]] virtual Array
  Expected(const Array & input, const Box & part) const = 0;

  /** The stated accuracy, relative to the largest input. */
  [[nodiscard]] virtual double
  Accuracy() const = 0;

  /** The inputs that may be needed for a part of the output, in the image or beyond. */
  [[nodiscard]] virtual Box
  Needs(const Box & part) const = 0;

  /** Those whose outliers may change an output pixel. */
  [[nodiscard]] virtual Box
  Window(const Index & position) const
  {
    return Needs({ position });
  }

  /** Where an output pixel lies, in the continuous indices of the input. */
  [[nodiscard]] virtual Point
  PlaceOf(const Index & position) const
  {
    Point place{};
    std::copy(position.begin(), position.end(), place.begin());
    return place;
  }

  /** What the manual allows it to hold on one thread, besides its input and outputs. `imageBytes` is the size of the
   * input in the type that the filter sums in. */
  virtual double
  ScratchBytes(double /*imageBytes*/)
  {
    return 16e6;
  }

  /** Draws another spacing and direction, and perhaps other parameters. */
  virtual void
  Vary(Dice & dice) = 0;

  /** Returns false if the filter has no such parameter. */
  virtual bool
  SetBorder(BorderRule rule) = 0;

  virtual std::vector<Setting>
  Settings() = 0;

  virtual std::vector<Refusal>
  Refusals() = 0;

  virtual itk::ProcessObject &
  Process() = 0;

  virtual void
  SetInput(const Box & box, const Field & field) = 0;

  virtual Box
  OutputRegion() = 0;

  /** Updates all of the output, or a part. */
  virtual Array
  Update(const Box * part = nullptr) = 0;

  [[nodiscard]] virtual Array
  BufferedInput() const = 0;

  [[nodiscard]] virtual bool
  HasOutputBuffer() const = 0;

  /** The physical distance from an output pixel to where it should lie. */
  [[nodiscard]] virtual double
  Misplacement(const Index & position) const = 0;

  Coordinate sizeMultiple = 1; // of the inputs that the filter takes
  bool       needsWholeImage = false;
  bool       takesAnyDirection = true; // as far as Expected knows
  BorderRule border = BorderRule::Replicate;

  Box        domain; // of the input
  unsigned   dimension = 0;
  Coordinate components = 1;
  double (*asInput)(double) = nullptr;
  double (*asOutput)(double) = nullptr;
  std::optional<double> constantGain = 1; // the result for an image of ones, if that is one number
};

using SettingList = std::vector<Subject::Setting>;
using RefusalList = std::vector<Subject::Refusal>;

template <typename TFilter, typename = void>
constexpr bool HasBorder = false;
template <typename TFilter>
constexpr bool HasBorder<TFilter, std::void_t<typename TFilter::BorderEnum>> = true;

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
      spacing[axis] = 0.5 + 0.25 * axis;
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

  void
  Vary(Dice & dice) override
  {
    InputImage & information = *m_Source->information;
    auto         spacing = information.GetSpacing();
    auto         direction = information.GetDirection();
    for (unsigned int axis = 0; axis < Dimension; ++axis)
    {
      spacing[axis] *= dice.Real(0.8, 1.25);
      if (const unsigned int other = (axis + 1) % Dimension; other != axis && takesAnyDirection)
      {
        const double angle = dice.Real(-Pi, Pi);
        auto         turn = InputImage::DirectionType::GetIdentity();
        turn[axis][axis] = turn[other][other] = std::cos(angle);
        turn[axis][other] = -(turn[other][axis] = std::sin(angle));
        direction = turn * direction;
      }
    }
    information.SetSpacing(spacing);
    information.SetDirection(direction);
  }

  bool
  SetBorder(BorderRule rule) override
  {
    if constexpr (HasBorder<TFilter>)
    {
      filter->SetBorder(rule);
    }
    border = rule;
    return HasBorder<TFilter>;
  }

  [[nodiscard]] double
  SpacingOf(unsigned int axis) const
  {
    return axis < Dimension ? m_Source->information->GetSpacing()[axis] : 1;
  }

  /** An offset between pixels, in physical space. */
  [[nodiscard]] std::vector<double>
  ToPhysical(const Index & offset) const
  {
    std::vector<double> physical(Dimension);
    for (unsigned int row = 0; row < Dimension; ++row)
    {
      for (unsigned int axis = 0; axis < Dimension; ++axis)
      {
        physical[row] +=
          m_Source->information->GetDirection()[row][axis] * SpacingOf(axis) * static_cast<double>(offset[axis]);
      }
    }
    return physical;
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
    domain = box;
    m_Source->field = field;
    m_Source->Modified();
  }

  Box
  OutputRegion() override
  {
    Output().UpdateOutputInformation();
    return BoxOf(Output().GetLargestPossibleRegion());
  }

  Array
  Update(const Box * part) override
  {
    OutputImage & output = Output();
    output.UpdateOutputInformation();
    output.SetRequestedRegion(part ? RegionOf<Dimension>(*part) : output.GetLargestPossibleRegion());
    output.Update();
    return ToArray(output);
  }

  [[nodiscard]] Array
  BufferedInput() const override
  {
    return ToArray(*m_Source->GetOutput());
  }

  [[nodiscard]] bool
  HasOutputBuffer() const override
  {
    return Output().GetBufferPointer() != nullptr;
  }

  [[nodiscard]] double
  Misplacement(const Index & position) const override
  {
    itk::ContinuousIndex<double, Dimension> place;
    std::copy_n(PlaceOf(position).begin(), Dimension, place.begin());
    return Output()
      .template TransformIndexToPhysicalPoint<double>(RegionOf<Dimension>({ position }).GetIndex())
      .EuclideanDistanceTo(m_Source->GetOutput()->template TransformContinuousIndexToPhysicalPoint<double>(place));
  }

  typename TFilter::Pointer filter = TFilter::New();

protected:
  [[nodiscard]] virtual OutputImage &
  Output() const
  {
    return *filter->GetOutput();
  }

  [[nodiscard]] InputImage *
  Input() const
  {
    return m_Source->GetOutput();
  }

private:
  typename FieldSource<InputImage>::Pointer m_Source = FieldSource<InputImage>::New();
};
} // namespace reference
