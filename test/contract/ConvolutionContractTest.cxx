#include "contract/Contract.h"
#include "itkFastConvolutionImageFilter.h"
#include "itkRGBPixel.h"
#include "itkReshufflingConvolutionImageFilter.h"
#include "reference/Convolution.h"

namespace reference
{
namespace
{
using itk::Image;
using Method = itk::FastConvolutionImageFilterEnums::Method;
using Access = itk::ReshufflingConvolutionImageFilterEnums::Access;

template <typename TFilter>
class ConvolutionSubject : public FilterSubject<TFilter>
{
public:
  using FilterSubject<TFilter>::filter;
  using FilterSubject<TFilter>::Dimension;

  ConvolutionSubject()
  {
    Use(UnitNorm({ Cube(Dimension < 4 ? 4 : 2), Noise(1, 4) }));
  }

  void
  Vary(Dice & dice) override
  {
    FilterSubject<TFilter>::Vary(dice);
    if (takesAnyKernel)
    {
      Use(UnitNorm({ Box{ {}, dice.AnyBox(Dimension, 100).size }, Noise(1, 4, dice(0, 999)) }));
    }
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    return Convolve(Extended(input, this->border), m_Kernel, part, input.components);
  }

  [[nodiscard]] double
  Accuracy() const override
  {
    return std::is_same_v<ComponentOf<typename TFilter::OutputImageType>, double> ? 1e-12 : 1e-5;
  }

  [[nodiscard]] Box
  Needs(const Box & part) const override
  {
    Box window{ {}, m_Kernel.box.size };
    std::transform(window.size.begin(), window.size.end(), window.start.begin(), [](Coordinate size) {
      return size / 2 - (size - 1);
    });
    return Dilate(part, window);
  }

  std::vector<Subject::Setting>
  Settings() override
  {
    return { { "Normalize: On", [this] { filter->NormalizeOn(); } },
             { "VALID", [this] { filter->SetOutputRegionModeToValid(); } },
             { "BoundaryCondition: PeriodicBoundaryCondition", [this] { filter->SetBoundaryCondition(&m_Periodic); } },
             { "KernelImage",
               [this, kernel = ToImage<Image<short, Dimension>>(m_Kernel)] { filter->SetKernelImage(kernel); } } };
  }

  std::vector<Subject::Refusal>
  Refusals() override
  {
    const auto normalizing = [this](const Array & kernel) {
      return [this, kernel] {
        filter->SetKernelImage(ToImage<Image<float, Dimension>>(kernel));
        filter->NormalizeOn();
      };
    };
    const auto tooLongForValid = [this] {
      Use({ MakeBox({ 500 }), Constant(1) });
      filter->SetOutputRegionModeToValid();
    };
    const auto unallocated = [this](itk::SizeValueType size) {
      return [this, size] {
        const auto kernel = Image<float, Dimension>::New();
        kernel->SetRegions(itk::Size<Dimension>::Filled(size));
        filter->SetKernelImage(kernel);
      };
    };
    return { { [this] { filter->SetKernelImage(nullptr); }, { "KernelImage", "required" } },
             { [this] { Use(Row({ 1, NAN })); }, { "KernelImage", "nan", "finite" } },
             { [this] { Use(Row({ HUGE_VAL })); }, { "KernelImage", "inf", "finite" } },
             { unallocated(0), { "KernelImage has size 0", "from 1 to" } },
             { unallocated(1U << 25U), { "KernelImage has size 33554432", "to 16777216" } },
             { unallocated(3), { "KernelImage", "allocated" } },
             { [this] { filter->SetKernelImage(ToImage<itk::VectorImage<float, Dimension>>(Row({ 1 }))); },
               { "KernelImage", "VectorImage", "scalars" } },
             { normalizing(Row({ 1, -2, 1 })), { "Normalize", "sums to 0" } },
             { normalizing(Row({ 0.1, 0.2, -0.3 })), { "Normalize", "rounding noise" } },
             { [this] { filter->SetBoundaryCondition(nullptr); }, { "BoundaryCondition is null" } },
             { tooLongForValid, { "VALID", "500", "must fit" } } };
  }

protected:
  static Box
  Cube(Coordinate side)
  {
    return MakeBox(std::vector<Coordinate>(Dimension, side));
  }

  void
  Use(const Array & kernel)
  {
    m_Kernel = kernel;
    filter->SetKernelImage(ToImage<Image<double, Dimension>>(kernel));
  }

  bool takesAnyKernel = true;

private:
  Array                                                            m_Kernel = Row({ 1 });
  itk::PeriodicBoundaryCondition<typename TFilter::InputImageType> m_Periodic;
};

template <Method VMethod, typename TImage, typename TOutputImage = TImage>
struct Fast : ConvolutionSubject<itk::FastConvolutionImageFilter<TImage, TImage, TOutputImage>>
{
  Fast()
  {
    this->filter->SetMethod(VMethod);
    if (VMethod == Method::Separable)
    {
      this->takesAnyKernel = false;
      this->Use(UnitNorm(
        Radial(std::vector<Coordinate>(TImage::ImageDimension, 3), [](double squared) { return std::exp(-squared); })));
    }
  }

  std::vector<Subject::Setting>
  Settings() override
  {
    auto                  settings = Fast::ConvolutionSubject::Settings();
    static constexpr bool direct = VMethod == Method::Direct;
    settings.push_back({ direct ? "Method::FFT" : "Method::Direct",
                         [this] { this->filter->SetMethod(direct ? Method::FFT : Method::Direct); } });
    settings.push_back({ "Tolerance: 0.25", [this] { this->filter->SetTolerance(0.25); } });
    return settings;
  }

  std::vector<Subject::Refusal>
  Refusals() override
  {
    auto refusals = Fast::ConvolutionSubject::Refusals();
    refusals.push_back({ [this] { this->filter->SetMethod(static_cast<Method>(9)); }, { "Method is 9", "Automatic" } });
    refusals.push_back({ [this] { this->filter->SetTolerance(1); }, { "Tolerance is 1", "less than 1" } });
    refusals.push_back({ [this] { this->filter->SetTolerance(NAN); }, { "Tolerance is nan" } });
    return refusals;
  }
};

/** A wide, smooth kernel that may be approximated. The result is the convolution with the effective kernel. */
template <Method VMethod, typename TImage>
struct Approximate : Fast<VMethod, TImage>
{
  Approximate()
  {
    std::vector<Coordinate> size(TImage::ImageDimension, 5);
    size[0] = 31;
    this->Use(UnitNorm(Radial(size, [](double squared) { return std::pow(1 + squared / 60, -3); })));
    this->takesAnyKernel = false;
    this->filter->SetTolerance(0.05);
  }

  [[nodiscard]] Array
  Expected(const Array & input, const Box & part) const override
  {
    this->Output().UpdateOutputInformation();
    this->Output().SetRequestedRegion(RegionOf<TImage::ImageDimension>({ part.start }));
    this->Output().Update(); // for the plan of this input
    return Convolve(
      Extended(input, this->border), ToArray(*this->filter->GetEffectiveKernel()), part, input.components);
  }
};

template <Access VAccess, typename TImage>
struct Reshuffling : ConvolutionSubject<itk::ReshufflingConvolutionImageFilter<TImage>>
{
  Reshuffling()
  {
    this->filter->SetAccess(VAccess);
  }

  std::vector<Subject::Setting>
  Settings() override
  {
    auto                  settings = Reshuffling::ConvolutionSubject::Settings();
    static constexpr bool gathers = VAccess == Access::SingleOutput;
    settings.push_back({ gathers ? "Access::SingleInput" : "Access::SingleOutput",
                         [this] { this->filter->SetAccess(gathers ? Access::SingleInput : Access::SingleOutput); } });
    settings.push_back({ "NumberOfLevels: 3", [this] { this->filter->SetNumberOfLevels(3); } });
    return settings;
  }

  std::vector<Subject::Refusal>
  Refusals() override
  {
    auto       refusals = Reshuffling::ConvolutionSubject::Refusals();
    const auto tooManyLevels = [this] {
      this->Use({ MakeBox({ 10000 }), Noise(1, 1e12) });
      this->filter->SetNumberOfLevels(5000);
    };
    refusals.push_back(
      { [this] { this->filter->SetAccess(static_cast<Access>(9)); }, { "Access is 9", "SingleInput" } });
    refusals.push_back({ tooManyLevels, { "NumberOfLevels is 5000", "at most 1677" } });
    return refusals;
  }
};

using FastSubjects = testing::Types<Fast<Method::Automatic, Image<double, 1>>,
                                    Fast<Method::Automatic, Image<itk::RGBPixel<unsigned char>, 2>>,
                                    Fast<Method::Direct, Image<float, 3>>,
                                    Fast<Method::FFT, Image<float, 3>>,
                                    Fast<Method::FFT, itk::VectorImage<double, 2>>,
                                    Fast<Method::Reshuffled, Image<unsigned short, 4>, Image<float, 4>>,
                                    Fast<Method::Separable, Image<int, 5>>,
                                    Fast<Method::FFT, Image<int, 5>>,
                                    Approximate<Method::Separable, Image<float, 3>>,
                                    Approximate<Method::Hierarchical, itk::VectorImage<double, 2>>>;

using ReshufflingSubjects = testing::Types<Reshuffling<Access::SingleInput, Image<double, 1>>,
                                           Reshuffling<Access::SingleOutput, Image<itk::Vector<float, 2>, 2>>,
                                           Reshuffling<Access::SingleInput, Image<float, 3>>,
                                           Reshuffling<Access::SingleOutput, Image<float, 3>>,
                                           Reshuffling<Access::SingleInput, Image<unsigned short, 4>>,
                                           Reshuffling<Access::SingleOutput, Image<int, 5>>>;
} // namespace

INSTANTIATE_TYPED_TEST_SUITE_P(FastConvolution, Contract, FastSubjects);
INSTANTIATE_TYPED_TEST_SUITE_P(ReshufflingConvolution, Contract, ReshufflingSubjects);
} // namespace reference
