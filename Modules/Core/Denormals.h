#pragma once

namespace itk::fastfiltering
{
/** Sets how this thread treats denormal numbers, and restores that when it ends.
 *
 * On Intel's processors, a multiplication that meets one takes over a hundred cycles. Arm's have no such penalty, so
 * this does nothing there. */
class DenormalMode
{
public:
  enum Mode : bool
  {
    Keep,
    Flush // Both operands and results count as zero.
  };

  explicit DenormalMode(Mode mode);
  ~DenormalMode();

  DenormalMode(const DenormalMode &) = delete;
  DenormalMode &
  operator=(const DenormalMode &) = delete;

private:
  unsigned m_Before;
};
} // namespace itk::fastfiltering
