/*=========================================================================
 *
 *  Copyright The FastFiltering contributors
 *
 *  SPDX-License-Identifier: Apache-2.0
 *
 *=========================================================================*/
#ifndef itkFastFilteringProfile_h
#define itkFastFilteringProfile_h

#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace itk::fastfiltering
{
/** The processor time of each task of one parallel section. It appends a line to a file: the filter's name, the seconds
 * of each task, and last those that the calling thread spent on the section. */
class SectionProfile
{
public:
  /** Called by each thread before its first task. */
  void
  Enter();

  void
  EndTask();

  /** Called by the thread that made this. */
  void
  Append(const std::string & path, const char * filter) const;

private:
  struct Thread
  {
    double taskStart = 0;
    bool   isFresh = true;
  };

  static double
  ThreadSeconds();

  double                            m_Start{ ThreadSeconds() };
  std::mutex                        m_Mutex;
  std::map<std::thread::id, Thread> m_Threads;
  std::vector<double>               m_Tasks;
};
} // namespace itk::fastfiltering

#endif
