// The derivative filters beside ITK's own, and feeding them.
#include "contract/Images.h"
#include "itkFastGaussianGradientImageFilter.h"
#include "itkFastGaussianGradientMagnitudeImageFilter.h"
#include "itkFastGaussianHessianImageFilter.h"
#include "itkFastGaussianLaplacianImageFilter.h"
#include "itkFastObjectnessImageFilter.h"
#include "itkGradientMagnitudeRecursiveGaussianImageFilter.h"
#include "itkGradientRecursiveGaussianImageFilter.h"
#include "itkHessianRecursiveGaussianImageFilter.h"
#include "itkHessianToObjectnessMeasureImageFilter.h"
#include "itkLaplacianRecursiveGaussianImageFilter.h"

namespace reference
{
namespace
{
using Picture = itk::Image<float, 2>;

/** Noise on a grid that is turned and not square. */
template <typename TImage>
typename TImage::Pointer
Scan(const Box & box)
{
  const auto image = ToImage<TImage>({ box, Noise(0, 400) });
  auto       spacing = image->GetSpacing();
  auto       direction = image->GetDirection();
  spacing[0] = 0.7;
  direction[0][0] = direction[1][1] = 0.8;
  direction[0][1] = -(direction[1][0] = 0.6);
  image->SetSpacing(spacing);
  image->SetDirection(direction);
  return image;
}

template <typename TFilter>
Array
Differentiate(const typename TFilter::InputImageType * image, double sigma)
{
  const auto filter = TFilter::New();
  filter->SetInput(image);
  filter->SetSigma(sigma);
  filter->SetNormalizeAcrossScale(true);
  filter->Update();
  return ToArray(*filter->GetOutput());
}

template <typename TOurs, typename TTheirs>
void
ExpectAlike()
{
  static_assert(std::is_same_v<typename TOurs::OutputImageType, typename TTheirs::OutputImageType>);
  const auto  image = Scan<Picture>(MakeBox({ 60, 50 }));
  const Array theirs = Differentiate<TTheirs>(image, 2);
  EXPECT_TRUE(Agree(Differentiate<TOurs>(image, 2), theirs, 0.02 * theirs.Peak())); // ITK's recursion is 1.4 % off.
}

TEST(ClassSwap, RecursiveDerivatives)
{
  using namespace itk;
  ExpectAlike<FastGaussianGradientImageFilter<Picture>, GradientRecursiveGaussianImageFilter<Picture>>();
  ExpectAlike<FastGaussianGradientMagnitudeImageFilter<Picture>,
              GradientMagnitudeRecursiveGaussianImageFilter<Picture>>();
  ExpectAlike<FastGaussianLaplacianImageFilter<Picture>, LaplacianRecursiveGaussianImageFilter<Picture>>();
  ExpectAlike<FastGaussianHessianImageFilter<Picture>, HessianRecursiveGaussianImageFilter<Picture>>();
}

/** Python's tests do this in 2-D and 3-D. Only here are there roots beyond the square. */
TEST(Objectness, IsItksMeasureOfOurHessianInFourDimensions)
{
  using Volume = itk::Image<double, 4>;
  using Hessian = itk::FastGaussianHessianImageFilter<Volume>;
  const auto image = Scan<Volume>(MakeBox({ 20, 11, 10, 9 }));
  const auto hessian = Hessian::New();
  hessian->SetInput(image);
  hessian->NormalizeAcrossScaleOn();
  for (unsigned objectDimension = 0; objectDimension < 4; ++objectDimension)
  {
    const auto theirs = itk::HessianToObjectnessMeasureImageFilter<Hessian::OutputImageType, Volume>::New();
    const auto ours = itk::FastObjectnessImageFilter<Volume>::New();
    theirs->SetInput(hessian->GetOutput());
    ours->SetInput(image);
    ours->SetScales({ 1 });
    const auto measure = [=](auto & filter) {
      filter.SetObjectDimension(objectDimension);
      filter.SetAlpha(0.7);
      filter.Update();
      return ToArray(*filter.GetOutput());
    };
    const Array expected = measure(*theirs);
    EXPECT_GT(expected.Peak(), 1);
    EXPECT_TRUE(Agree(measure(*ours), expected, 1e-10)) << objectDimension;
  }
}

TEST(Hessian, RefusesPixelsThatDoNotFit)
{
  using Vectors = itk::VectorImage<float, 2>;
  const auto colour = itk::FastGaussianHessianImageFilter<Vectors>::New();
  colour->SetInput(ToImage<Vectors>({ MakeBox({ 5, 4 }), Constant(1), 3 }));
  EXPECT_TRUE(Refuses<itk::ExceptionObject>([&] { colour->Update(); }, { "Input has 3 components", "must have one" }));

  const auto scalar = itk::FastGaussianHessianImageFilter<Picture, Picture>::New();
  scalar->SetInput(Scan<Picture>(MakeBox({ 5, 4 })));
  EXPECT_TRUE(Refuses<itk::ExceptionObject>([&] { scalar->Update(); }, { "has 1 components", "must have 3" }));
}
} // namespace
} // namespace reference
