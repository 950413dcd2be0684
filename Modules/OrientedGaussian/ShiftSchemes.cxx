#include "OrientedGaussian/ShiftSchemes.h"

#include <cmath>

namespace itk::fastfiltering
{
namespace
{
/** Adds a recipe with each degree of spline that could serve a Gaussian of `width` steps between phases. */
void
AddDegrees(std::vector<std::pair<double, Recipe>> & ranked,
           Recipe                                   recipe,
           const Detector &                         detector,
           unsigned                                 dimension,
           double                                   width,
           double                                   tolerance,
           bool                                     curved)
{
  const auto   directions = static_cast<double>(detector.Along().size());
  const double copies =
    2 * recipe.reach / recipe.step * std::pow(detector.along / detector.Width(), 1.0 / recipe.stages) + 1;
  for (const unsigned degree : { 0, 1, 2, 3, 5 })
  {
    // What the spline lets through of the nearest alias, at the frequency where that is most.
    const double frequency = std::sqrt(degree + 1.0 + detector.Order()) / width;
    if (0.04 * std::pow(frequency / std::max(2 * Pi - frequency, Pi), degree + 1) > tolerance)
    {
      continue;
    }
    recipe.degree = degree;
    const double taps = std::pow(degree + 1, curved ? dimension : dimension - 1);
    const double bases = Samples({ {}, recipe.phases }) * std::pow(dimension, detector.Order());
    const double cycles = recipe.isLadder ? taps * (4.5 + 3.5 * bases / width) + 15
                                          : recipe.stages * directions * (copies * taps + 5) + 5 * bases;
    ranked.emplace_back(Volume(recipe.strides) > 1 ? 20 + cycles / Samples({ {}, recipe.strides }) : cycles, recipe);
  }
}

/** The recipe in one stage, and in those forms of two that suit the detector. */
std::vector<Recipe>
Stagings(Recipe recipe, const Detector & detector, bool curved)
{
  std::vector<Recipe> recipes{ recipe };
  if (Volume(recipe.phases) > 1 || curved)
  {
    return recipes;
  }
  recipe.stages = 2;
  if (detector.along > 5 * detector.across)
  {
    recipes.push_back(recipe);
  }
  recipe.isLadder = true;
  if (detector.dimension == 2 && Volume(recipe.strides) == 1)
  {
    recipes.push_back(recipe);
  }
  return recipes;
}

/** Adds the recipes on one grid that could meet the tolerance, with their predicted cycles. */
void
AddRecipes(std::vector<std::pair<double, Recipe>> & ranked,
           const Detector &                         detector,
           const Space &                            space,
           const Index &                            strides,
           double                                   tolerance,
           bool                                     curved)
{
  const std::size_t directions = detector.Along().size();
  for (const double share : { 0.5, 0.2 }) // of the tolerance, for each of the step and the cut
  {
    const double error = share * tolerance / std::sqrt(std::max<double>(1, static_cast<double>(directions)));
    Recipe       recipe{ 0, Filled(1), Pi * std::sqrt(2 / std::log(std::sqrt(2.0) / error)), 1 };
    recipe.strides = strides;
    while (std::erfc(recipe.reach) > error * error)
    {
      recipe.reach += 0.05;
    }
    for (const double finest : { 0.0, 1.4, 2.0, 4.0 }) // steps between phases in a width, at least
    {
      double narrowest = HUGE_VAL;
      for (unsigned axis = 0; axis < space.dimension; ++axis)
      {
        const double width = detector.Width() / space.Spacing(axis) / static_cast<double>(strides[axis]);
        recipe.phases[axis] =
          strides[axis] > 1 ? 1 : static_cast<Coordinate>(std::clamp(std::ceil(finest / width), 1.0, 9.0));
        narrowest = std::min(narrowest, width * static_cast<double>(recipe.phases[axis]));
      }
      const auto phases = static_cast<double>(Volume(recipe.phases));
      if (finest > 0 && (phases == 1 || phases > 8 || directions != 1))
      {
        continue;
      }
      for (const Recipe & staged : Stagings(recipe, detector, curved))
      {
        AddDegrees(ranked, staged, detector, space.dimension, narrowest, tolerance, curved);
      }
    }
  }
}
} // namespace

std::vector<Recipe>
Recipes(const Detector & detector, const BankSettings & settings, bool curved)
{
  // Selectivity needs the slope at each pixel, not at a node nearby.
  Index strides = Filled(1);
  for (unsigned axis = 0; axis < settings.space.dimension && settings.selectivity == 0; ++axis)
  {
    strides[axis] =
      std::max<Coordinate>(1, static_cast<Coordinate>(detector.Width() / settings.space.Spacing(axis) / 1.75));
  }
  std::vector<std::pair<double, Recipe>> ranked;
  AddRecipes(ranked, detector, settings.space, Filled(1), settings.tolerance, curved);
  if (Volume(strides) > 1)
  {
    AddRecipes(ranked, detector, settings.space, strides, settings.tolerance, curved);
  }
  std::stable_sort(ranked.begin(), ranked.end(), [](const auto & a, const auto & b) { return a.first < b.first; });
  std::vector<Recipe> recipes(ranked.size());
  std::transform(ranked.begin(), ranked.end(), recipes.begin(), [](const auto & entry) { return entry.second; });
  return recipes;
}
} // namespace itk::fastfiltering
