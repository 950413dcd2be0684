/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#include "itkFastFilteringProfile.h"

#include <chrono>
#include <ctime>
#include <fstream>
#include <utility>

namespace itk::fastfiltering
{
double
SectionProfile::ThreadSeconds()
{
#ifdef CLOCK_THREAD_CPUTIME_ID
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
#else
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
#endif
}

void
SectionProfile::Enter()
{
  const std::scoped_lock lock(m_Mutex);
  m_Threads[std::this_thread::get_id()].taskStart = ThreadSeconds();
}

void
SectionProfile::EndTask()
{
  const double     now = ThreadSeconds();
  std::unique_lock lock(m_Mutex);
  Thread &         thread = m_Threads[std::this_thread::get_id()];
  m_Tasks.push_back(now - std::exchange(thread.taskStart, now));
  if (std::exchange(thread.isFresh, false))
  {
    lock.unlock();
    std::this_thread::yield(); // So that all threads take a task and make their scratch, however few the cores are.
  }
}

void
SectionProfile::Append(const std::string & path, const char * filter) const
{
  std::ofstream file(path, std::ios::app);
  file << filter;
  for (const double seconds : m_Tasks)
  {
    file << ' ' << seconds;
  }
  file << std::flush << ' ' << ThreadSeconds() - m_Start << '\n';
}
} // namespace itk::fastfiltering
