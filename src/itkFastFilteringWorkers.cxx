/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "itkFastFilteringWorkers.h"

#include "Core/Interruption.h"
#include "itkFastFilteringConversion.h"
#include "itkMultiThreaderBase.h"

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <mutex>

namespace itk::fastfiltering
{
namespace
{
void (*currentRunner)(const std::function<void()> &) = [](const std::function<void()> & work) { work(); };
} // namespace

void
SetHost(const Host & host)
{
  currentRunner = host.run;
  interruptionHandler = host.checkInterruption;
}

void
RunLong(const std::function<void()> & work)
{
  currentRunner(work);
}

void
RunJob(ProcessObject & filter, const std::function<void(Workers &)> & job)
{
  try
  {
    Guarded(filter, [&] {
      FilterWorkers workers(filter);
      workers.Advance(0);
      RunLong([&] { job(workers); });
    });
  }
  catch (...)
  {
    ReleaseOutputs(filter);
    throw;
  }
  filter.UpdateProgress(1);
}

unsigned int
FilterWorkers::Count() const
{
  // The pool never shrinks, and by default has four work units for each thread that the user allows.
  const unsigned int allowed = MultiThreaderBase::GetGlobalDefaultNumberOfThreads();
  const unsigned int usual = allowed > 1 ? std::min<unsigned int>(ITK_MAX_THREADS, 4 * allowed) : 1;
  const unsigned int units = m_Filter.GetNumberOfWorkUnits() == usual ? allowed : m_Filter.GetNumberOfWorkUnits();
  return std::max(1U, std::min(units, m_Filter.GetMultiThreader()->GetMaximumNumberOfThreads()));
}

void
FilterWorkers::Run(unsigned int count, const std::function<void()> & work)
{
  const char * const path = std::getenv("FASTFILTERING_PROFILE");
  if (path == nullptr)
  {
    RunOnThreads(count, work);
    return;
  }
  m_Profile.emplace();
  RunOnThreads(count, [&] {
    m_Profile->Enter();
    work();
  });
  m_Profile->Append(path, m_Filter.GetNameOfClass());
}

void
FilterWorkers::EndTask()
{
  m_Profile ? m_Profile->EndTask() : void();
}

void
FilterWorkers::RunOnThreads(unsigned int count, const std::function<void()> & work)
{
  if (count <= 1)
  {
    work();
    return;
  }
  // Some of ITK's threaders lose an exception's type, so the first one is carried across by hand.
  std::exception_ptr failure;
  const auto         attempt = [&](const auto & action) {
    try
    {
      action();
    }
    catch (...)
    {
      if (!m_Stopping.exchange(true))
      {
        failure = std::current_exception();
      }
    }
  };
  std::mutex              mutex;
  std::condition_variable finished;
  std::atomic<unsigned>   running{ 0 };
  std::function<void()>   guarded = [&] {
    const TrapsHeld held;
    ++running;
    attempt(work);
    std::unique_lock lock(mutex);
    if (--running == 0)
    {
      finished.notify_one();
    }
    // Only the calling thread sees an interruption and reports progress, so it keeps watch while the others finish.
    while (std::this_thread::get_id() == m_Caller &&
           !finished.wait_for(lock, std::chrono::milliseconds(20), [&] { return running == 0; }))
    {
      attempt([this] { Advance(0); });
    }
  };
  MultiThreaderBase & threader = *m_Filter.GetMultiThreader();
  const ThreadIdType  workUnits = threader.GetNumberOfWorkUnits();
  threader.SetNumberOfWorkUnits(count);
  threader.SetSingleMethod(
    [](void * information) -> ITK_THREAD_RETURN_TYPE {
      (*static_cast<std::function<void()> *>(static_cast<MultiThreaderBase::WorkUnitInfo *>(information)->UserData))();
      return ITK_THREAD_RETURN_DEFAULT_VALUE;
    },
    &guarded);
  const DenormalMode mode(DenormalMode::Keep); // TBB would keep the mode of its first call for all later tasks.
  threader.SingleMethodExecute();
  threader.SetNumberOfWorkUnits(workUnits);
  // The thread sanitizer cannot see ITK wait for a thread that started late. This lock shows it that order.
  const std::scoped_lock lock(mutex);
  if (failure)
  {
    std::rethrow_exception(failure);
  }
}

void
FilterWorkers::Advance(double fraction)
{
  double done = m_Done;
  while (!m_Done.compare_exchange_weak(done, done + fraction))
  {
  }
  done = std::min(done + fraction, 0.99);
  const DenormalMode mode(DenormalMode::Keep); // for the observers
  CheckInterruption();
  if (std::this_thread::get_id() == m_Caller && done >= m_Reported + 0.01)
  {
    m_Reported = done;
    m_Filter.UpdateProgress(static_cast<float>(done));
  }
  if (m_Stopping || m_Filter.GetAbortGenerateData())
  {
    throw ProcessAborted(__FILE__, __LINE__);
  }
}
} // namespace itk::fastfiltering
