#pragma once

#include <functional>

namespace itk::fastfiltering
{
/** The threads that a plan runs on, and whoever watches it. */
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

private:
  Workers & m_Workers;
  double    m_Share;
};

/** The calling worker alone, for a plan that runs within a tile. */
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
};

/** Batches one thread's reports, so that they cost nothing and yet an abort is seen within a millisecond or so. */
class ProgressReporter
{
public:
  ProgressReporter(Workers & workers, double totalCycles)
    : m_Workers(workers)
    , m_TotalCycles(totalCycles)
  {}

  void
  Spend(double cycles)
  {
    m_Cycles += cycles;
    if (m_Cycles >= 1e6 || m_Cycles >= 0.02 * m_TotalCycles)
    {
      m_Workers.Advance(m_Cycles / m_TotalCycles);
      m_Cycles = 0;
    }
  }

private:
  Workers & m_Workers;
  double    m_TotalCycles;
  double    m_Cycles = 0;
};
} // namespace itk::fastfiltering
