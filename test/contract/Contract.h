#pragma once

#include "contract/Subject.h"

/** The contract of every filter, as docs/architecture.md lists it. A filter joins with
 * INSTANTIATE_TYPED_TEST_SUITE_P(Name, Contract, Subjects). */
namespace reference
{
using SubjectFactory = std::function<std::unique_ptr<Subject>()>;

void
CheckAnySizeAndStart(Subject & subject);
void
CheckHugeImage(Subject & subject);
void
CheckPhysicalSpace(Subject & subject);
void
CheckConstant(Subject & subject);
void
CheckOutliers(Subject & subject);
void
CheckStreaming(const SubjectFactory & make);
void
CheckBorders(const SubjectFactory & make);
void
CheckScratch(Subject & subject);
void
CheckThreads(const SubjectFactory & make);
void
CheckProgress(Subject & subject);
void
CheckAbort(Subject & subject);
void
CheckSettings(Subject & subject);
void
CheckRefusals(const SubjectFactory & make);
void
CheckRandomCases(const SubjectFactory & make);
void
CheckFiltersAtOnce(const SubjectFactory & make);
void
CheckMemoryGrowth(Subject & subject);
void
CheckFailedAllocations(Subject & subject);
void
CheckGlobalSwitches(const SubjectFactory & make);

template <typename TSubject>
class Contract : public testing::Test
{
protected:
  TSubject       subject;
  SubjectFactory make = [] { return std::make_unique<TSubject>(); };
};
TYPED_TEST_SUITE_P(Contract);

TYPED_TEST_P(Contract, IsAccurateAtAnySizeAndStart)
{
  CheckAnySizeAndStart(this->subject);
}

TYPED_TEST_P(Contract, WorksPastFourBillionPixels)
{
  CheckHugeImage(this->subject);
}

TYPED_TEST_P(Contract, StaysInPhysicalSpace)
{
  CheckPhysicalSpace(this->subject);
}

TYPED_TEST_P(Contract, KeepsAConstantImageConstant)
{
  CheckConstant(this->subject);
}

TYPED_TEST_P(Contract, ConfinesOutliersToTheirWindows)
{
  CheckOutliers(this->subject);
}

TYPED_TEST_P(Contract, StreamsWithoutSeams)
{
  CheckStreaming(this->make);
}

TYPED_TEST_P(Contract, StreamsUnderEveryBorderThatItTakes)
{
  CheckBorders(this->make);
}

TYPED_TEST_P(Contract, KeepsWithinItsMemoryBound)
{
  CheckScratch(this->subject);
}

TYPED_TEST_P(Contract, GivesTheSameBitsOnAnyThreads)
{
  CheckThreads(this->make);
}

TYPED_TEST_P(Contract, ReportsProgressAndSparesItsInput)
{
  CheckProgress(this->subject);
}

TYPED_TEST_P(Contract, AbortsAndRecovers)
{
  CheckAbort(this->subject);
}

TYPED_TEST_P(Contract, IsModifiedOnlyByChangesAndPrintsThem)
{
  CheckSettings(this->subject);
}

TYPED_TEST_P(Contract, RefusesClearlyBeforeAllocating)
{
  CheckRefusals(this->make);
}

TYPED_TEST_P(Contract, IsAccurateInRandomCases)
{
  CheckRandomCases(this->make);
}

TYPED_TEST_P(Contract, RunsBesideOthersOnSeveralThreads)
{
  CheckFiltersAtOnce(this->make);
}

TYPED_TEST_P(Contract, HoldsNoMoreMemoryAfterManyUpdates)
{
  CheckMemoryGrowth(this->subject);
}

TYPED_TEST_P(Contract, RecoversFromFailedAllocations)
{
  CheckFailedAllocations(this->subject);
}

TYPED_TEST_P(Contract, WorksUnderItksGlobalSwitches)
{
  CheckGlobalSwitches(this->make);
}

REGISTER_TYPED_TEST_SUITE_P(Contract,
                            IsAccurateAtAnySizeAndStart,
                            WorksPastFourBillionPixels,
                            StaysInPhysicalSpace,
                            KeepsAConstantImageConstant,
                            ConfinesOutliersToTheirWindows,
                            StreamsWithoutSeams,
                            StreamsUnderEveryBorderThatItTakes,
                            KeepsWithinItsMemoryBound,
                            GivesTheSameBitsOnAnyThreads,
                            ReportsProgressAndSparesItsInput,
                            AbortsAndRecovers,
                            IsModifiedOnlyByChangesAndPrintsThem,
                            RefusesClearlyBeforeAllocating,
                            IsAccurateInRandomCases,
                            RunsBesideOthersOnSeveralThreads,
                            HoldsNoMoreMemoryAfterManyUpdates,
                            RecoversFromFailedAllocations,
                            WorksUnderItksGlobalSwitches);
} // namespace reference
