#pragma once

#include "Engine/Brick.h"
#include "OrientedGaussian/OrientedPlan.h"

namespace itk::fastfiltering
{
/** The offset, in steps, of the vertex of the parabola through three samples; 0 if it is no maximum. */
inline double
Vertex(double before, double middle, double after)
{
  const double curvature = before - 2 * middle + after;
  return curvature < 0 ? std::clamp((before - after) / (2 * curvature), -0.5, 0.5) : 0;
}

/** The Hessian and the gradient at one pixel, averaged along the structure of the strongest channel there. */
template <typename T>
class LocalHessian
{
public:
  LocalHessian(const OrientedPlan &          plan,
               const ScalePlan &             scale,
               const std::vector<Brick<T>> & bases,
               const std::vector<Brick<T>> & gradient);

  /** `offset` is that of the pixel in the basis images. */
  void
  Evaluate(std::size_t channel, Coordinate offset);

  /** The part of a ridge's response that a plate or an edge would explain. */
  [[nodiscard]] double
  PlatenessPenalty() const;

  /** The orientation estimated from the derivatives, limited to about the gap to the neighbouring channels. */
  [[nodiscard]] Vector
  RefinedOrientation() const;

private:
  struct ChannelFrame
  {
    std::vector<std::pair<Coordinate, T>> taps;
    std::vector<Vector>                   frame;   // the orientation, then what is perpendicular to it
    std::vector<double>                   toFrame; // from the bases to the derivatives in the frame, row by row
  };

  double                    m_Gain;
  double                    m_Width;
  const ScalePlan &         m_Scale;
  unsigned                  m_Dimension;
  double                    m_MaximumTurn; // the tangent of the largest correction
  std::vector<const T *>    m_Images;      // the basis images, then the gradient if any
  std::vector<ChannelFrame> m_Frames;

  // The results of the last Evaluate, in its channel's frame.
  std::size_t                          m_Channel = 0;
  Vector                               m_Slope{};
  std::array<Vector, MaximumDimension> m_Hessian{};
};
} // namespace itk::fastfiltering
