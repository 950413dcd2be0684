#pragma once

#include "Core/Denormals.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace itk::fastfiltering
{
/** The threads that an operator runs on, and whoever watches it. */
class Workers
{
public:
  virtual ~Workers() = default;

  [[nodiscard]] virtual unsigned
  Count() const = 0;

  /** Runs `work` on `count` threads, and rethrows the first exception once all have returned. */
  virtual void
  Run(unsigned count, const std::function<void()> & work) = 0;

  /** Reports a further fraction of the whole job as done, from any thread. Throws if the job is to stop. */
  virtual void
  Advance(double fraction) = 0;

  /** Tells a profiler that this thread has finished one of the tasks that it was dealt. */
  virtual void
  EndTask()
  {}
};

/** The same workers, for a share of their job. */
class PartOfJob : public Workers
{
public:
  PartOfJob(Workers & workers, double share)
    : m_Workers(workers)
    , m_Share(share)
  {}

  [[nodiscard]] unsigned
  Count() const override
  {
    return m_Workers.Count();
  }

  void
  Run(unsigned count, const std::function<void()> & work) override
  {
    m_Workers.Run(count, work);
  }

  void
  Advance(double fraction) override
  {
    m_Workers.Advance(fraction * m_Share);
  }

  void
  EndTask() override
  {
    m_Workers.EndTask();
  }

private:
  Workers & m_Workers;
  double    m_Share;
};

/** The calling worker alone, for the work on one tile. It passes on no more than its share of the progress. */
class OneWorker final : public PartOfJob
{
public:
  using PartOfJob::PartOfJob;

  [[nodiscard]] unsigned
  Count() const override
  {
    return 1;
  }

  void
  Run(unsigned, const std::function<void()> & work) override
  {
    work();
  }

  void
  Advance(double fraction) override
  {
    fraction = std::min(fraction, m_Left);
    m_Left -= fraction;
    PartOfJob::Advance(fraction);
  }

  void
  EndTask() override
  {}

private:
  double m_Left = 1;
};

/** The same workers, and the thread that holds them, with denormal numbers flushed to zero. For weighted sums. */
class FlushingWorkers final : public PartOfJob
{
public:
  explicit FlushingWorkers(Workers & workers)
    : PartOfJob(workers, 1)
  {}

  void
  Run(unsigned count, const std::function<void()> & work) override
  {
    PartOfJob::Run(count, [&] {
      const DenormalMode mode(DenormalMode::Flush);
      work();
    });
  }

private:
  DenormalMode m_Mode{ DenormalMode::Flush };
};

/** Batches the reports of an inner loop, so that they cost nothing and yet an abort is seen within a millisecond. */
struct ProgressReporter
{
  void
  Spend(double cycles)
  {
    unreported += cycles;
    if (unreported >= 3e5)
    {
      workers.Advance(std::exchange(unreported, 0) / totalCycles);
    }
  }

  Workers & workers;
  double    totalCycles;
  double    unreported = 0;
};
} // namespace itk::fastfiltering
