#include "Engine/Team.h"

#include <atomic>
#include <condition_variable>
#include <exception>
#include <list>
#include <mutex>

namespace itk::fastfiltering
{
namespace
{
/** Work that a leader is doing, and that others may join. */
struct Offer
{
  const std::function<void()> & work;
  unsigned                      places;
  unsigned                      helpers = 0;
  std::exception_ptr            failure{};
};

/** The workers as a leader sees them. All its work must deal itself out, so that any number of threads can finish it.
 */
class Team final : public PartOfJob
{
public:
  using PartOfJob::PartOfJob;

  void
  Run(unsigned count, const std::function<void()> & work) override
  {
    if (count <= 1)
    {
      work();
      return;
    }
    Offer            offer{ work, count - 1 };
    std::unique_lock lock(m_Mutex);
    m_Offers.push_back(&offer);
    m_Offered.notify_one();
    Join(offer, lock);
    m_Offers.remove(&offer);
    m_Left.wait(lock, [&] { return offer.helpers == 0; });
    if (offer.failure)
    {
      std::rethrow_exception(offer.failure);
    }
  }

  /** Runs `lead` if fewer than `leaders` threads have come so far, and then helps until no leader is left. */
  void
  Enter(unsigned leaders, const std::function<void()> & lead)
  {
    std::unique_lock lock(m_Mutex);
    if (m_Entered++ < leaders)
    {
      Offer own{ lead, 0 };
      ++m_Leading;
      Join(own, lock);
      --m_Leading;
      m_Offered.notify_all();
      own.failure ? std::rethrow_exception(own.failure) : void();
    }
    while (m_Leading > 0)
    {
      const auto open =
        std::find_if(m_Offers.begin(), m_Offers.end(), [](const Offer * one) { return one->places > 0; });
      if (open != m_Offers.end())
      {
        --(*open)->places;
        m_Offered.notify_one(); // Each helper wakes the next, so that short work wakes only few.
        Join(**open, lock);
      }
      else if (m_Offered.wait_for(lock, std::chrono::milliseconds(20)) == std::cv_status::timeout)
      {
        lock.unlock();
        Advance(0); // The calling thread may be this one, and it alone sees an interruption.
        lock.lock();
      }
    }
  }

private:
  /** Once a thread returns from the work, none is left to take. */
  void
  Join(Offer & offer, std::unique_lock<std::mutex> & lock)
  {
    ++offer.helpers;
    lock.unlock();
    std::exception_ptr failure;
    try
    {
      offer.work();
    }
    catch (...)
    {
      failure = std::current_exception();
    }
    lock.lock();
    offer.failure = offer.failure ? offer.failure : failure;
    offer.places = 0;
    if (--offer.helpers == 0)
    {
      m_Left.notify_all();
    }
  }

  std::mutex              m_Mutex;
  std::condition_variable m_Offered;
  std::condition_variable m_Left;
  std::list<Offer *>      m_Offers;
  unsigned                m_Entered = 0;
  unsigned                m_Leading = 0;
};
} // namespace

void
DistributeToTeams(Workers & workers, Coordinate count, unsigned leaders, const std::function<TeamTask()> & start)
{
  std::atomic<Coordinate> next{ 0 };
  Team                    team(workers, 1 / static_cast<double>(count));
  const auto              lead = [&] {
    TeamTask task;
    for (Coordinate number = next++; number < count; number = next++)
    {
      if (!task)
      {
        task = start();
      }
      task(number, team);
      workers.EndTask();
    }
  };
  workers.Run(workers.Count(), [&] { team.Enter(leaders, lead); });
}
} // namespace itk::fastfiltering
