/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringWorkers_h
#define itkFastFilteringWorkers_h

#include "Engine/Workers.h"
#include "itkFastFilteringProfile.h"
#include "itkProcessObject.h"

#include <atomic>
#include <optional>
#include <thread>

namespace itk::fastfiltering
{
/** Runs plans on a filter's threader. Observers are called only on the thread that called Update(). */
class FilterWorkers final : public Workers
{
public:
  explicit FilterWorkers(ProcessObject & filter)
    : m_Filter(filter)
  {}

  [[nodiscard]] unsigned int
  Count() const override;

  void
  Run(unsigned int count, const std::function<void()> & work) override;

  void
  Advance(double fraction) override;

  void
  EndTask() override;

private:
  void
  RunOnThreads(unsigned int count, const std::function<void()> & work);

  std::optional<SectionProfile> m_Profile;
  ProcessObject &               m_Filter;
  std::thread::id               m_Caller{ std::this_thread::get_id() };
  std::atomic<double>           m_Done{ 0 };
  std::atomic<bool>             m_Stopping{ false };
  double                        m_Reported{ 0 };
};

/** Does work that touches no Python object, through the host that SetHost has set. */
void
RunLong(const std::function<void()> & work);

/** Runs a job on a filter's threads, with progress and abort. If it fails, the outputs are released. */
void
RunJob(ProcessObject & filter, const std::function<void(Workers &)> & job);
} // namespace itk::fastfiltering

#endif
