#pragma once

/** The constants of the cost models, in processor cycles unless they say otherwise.
 *
 * They were set by hand against timings of the benchmark's images (the head, and 2048 x 2048 pixels) on two cores of an
 * AMD EPYC, with AVX-512 or AVX2. They only rank methods and tile sizes: a wrong one costs time, and never accuracy. */
namespace itk::fastfiltering::cost
{
// Threads and tiles
constexpr double WakeThreads = 1e5;    // to start the other threads and to wait for them
constexpr double WakeThread = 1.5e4;   // more, for each beyond the second
constexpr double StragglerShare = 0.2; // of a tile: how long the last thread runs alone
// With under two tiles for each thread, the time grows by this share for every tile that a thread is short of three.
constexpr double FewTiles = 0.15;
constexpr double StartTile = 3e3;     // to deal it out, and to place its readers
constexpr double CutRow = 300;        // to start on a row that does not follow the last one in memory
constexpr double CutPlane = 1500;     // the same for a plane
constexpr double StartOperator = 1e5; // to run an operator on a tile: choosing its own tiles, and allocating rings
constexpr double MissedByte = 0.1;    // to write and read back an intermediate that misses the second cache
constexpr double StoredByte = 0.5;    // the same in fresh memory, with its page faults
constexpr double TransferVector = 4;  // to read or write a vector of an image
constexpr double StridedSample = 8;   // to read and write one component of a pixel by itself
constexpr double MapVector = 4;       // for each input of a pixel function

// Stencil graphs. Two multiply-adds issue in a cycle, but a load takes longer, most if it straddles cache lines.
constexpr double AlignedTerm = 0.75; // for a vector, when rows are summed one by one
constexpr double UnalignedTerm = 1.1;
constexpr double BandedTerm = 0.5;     // when the four rows of a band share their loads
constexpr double BandedStrip = 0.4;    // for the loads at the ends of a strip
constexpr double ShortStripTerm = 0.1; // extra, for a strip that is too short to share loads
constexpr double StoreChunk = 1.5;
constexpr double StencilImageRow = 150; // to start reading or writing a row of an image
constexpr double StageRow = 12;
constexpr double StripRow = 1.5;
constexpr double SecondCacheVector = 0.5; // for a vector of a ring that comes from that cache
constexpr double ThirdCacheVector = 0.4;  // on top of that

// Axis passes
constexpr double SeparableImageRow = 100;
constexpr double PassRow = 30;
constexpr double PassVector = 2;
constexpr double TapAcrossRows = 0.6;  // for a vector. Along a row a tap takes a cycle, as its loads are unaligned.
constexpr double AdditionLatency = 4;  // which a short row waits for at every tap
constexpr double DealVector = 3;       // to split a row into at most four phases
constexpr double DealSquares = 8;      // the same for more phases, by transposing small squares
constexpr double RingMissVector = 0.5; // for a vector of a ring that misses the first cache
constexpr double FarRingVector = 1;    // more, if it misses the second
constexpr double DifferenceTile = 1e4; // to place the rows of central differences

// Scattering, for reshuffling with single input access
constexpr double ScatterRow = 25;
constexpr double ScatterVector = 2;
constexpr double ScatterInputRow = 100;
constexpr double ScatterLink = 6; // to see whether it leads into the tile

// The FFT, for a vector of complex samples unless they say otherwise. These were fitted by least squares to 146 tilings
// of the same images, on two cores with AVX2, and then scaled to agree with the stencil graphs.
constexpr double FourierStage = 1;
constexpr double FourierRadix = 0.15; // more, for each point of the stage's butterfly
constexpr double FourierVector = 45;  // to read, transpose, multiply and write it
constexpr double FourierMiss = 0.35;  // for each byte of a vector, and each doubling of a tile beyond the second cache
constexpr double FourierMissDoublings = 4.5; // after which all comes from memory
constexpr double FourierImageVector = 29;    // to fetch and store a real vector of the image
constexpr double FourierRow = 300;           // for each row of a tile
constexpr double FourierTile = 1e4;          // for each tile
constexpr double FourierSetUpTiles = 0.5;    // The kernel's spectrum and fresh memory cost as much as so many tiles.
constexpr double OutlierSearchSample = 1.5;  // for each sample, to search a tile for NaNs and spikes

// Approximations
constexpr double AnalyseTap = 2000; // to try them all on a kernel, while a second thread waits

// Masks and medians
constexpr double PackedRow = 30;   // to pack or unpack a row of a mask, beyond its vectors
constexpr double MedianTile = 5e3; // to place a brick
constexpr double MedianRow = 40;   // to read or write a row of it
constexpr double NetworkPixel = 1; // for a vector, and each pixel of the window
constexpr double Comparator = 1.9; // for a vector
constexpr double SortedByte = 5;   // for each byte of each key, and once more
constexpr double RankUpdate = 1.5;
constexpr double RankSearch = 100;
constexpr double EmptyBin = 0.05; // that a search passes
constexpr double ColumnUpdate = 4;
constexpr double ColumnSearch = 15;
constexpr double ColumnClear = 20;
constexpr double CountedSample = 6; // of a mask

// The bank of Gray-code kernels
constexpr double BankNode = 200;
constexpr double BankAddition = 0.15; // for a sample
constexpr double BankOutput = 0.5;
constexpr double BankOutputMiss = 0.15; // for each doubling of the leaves beyond the second cache

// Matching
constexpr double ExactWindow = 80;
constexpr double ExactRun = 3;
constexpr double ExactVector = 2;
constexpr double ConvertedRun = 20;    // more, if the pixels are neither float nor double
constexpr double ScoredVector = 70;    // to read it, merge its moments and bound its scores
constexpr double MergedPart = 3;       // more, for each row of a mask
constexpr double ScreenedGroup = 60;   // to start on its windows
constexpr double ScreenedCell = 4;     // half of it for a group, and half for each vector of its windows
constexpr double ScreenedShare = 0.7;  // of the time for all scores of a tile: the most to spend on its survivors
constexpr double DifferenceTerm = 0.7; // for a vector of blocks
constexpr double BlockWindow = 20;     // to sum and bound a vector of blocks at one displacement
constexpr double BlockPixel = 6;       // to read it and merge its moments
constexpr double BlockRow = 250;       // to start on one, in both images
constexpr double DealtSample = 1;
constexpr double BlockSearch = 4e4;      // to set up the search for one block by itself
constexpr double BlockSearchShare = 0.5; // of the time for all its scores: what that search usually takes

// Oriented filters
constexpr double OrientedChannel = 1e4; // to start one on a tile
constexpr double WalkedTerm = 2;        // for a vector, whose load straddles two cache lines
constexpr double RunningVector = 2;     // for each brick that the running maximum keeps
constexpr double RunningMiss = 4;       // more, if they miss the second cache
constexpr double DirectTapShare = 0.7;  // of a cycle: what a tap costs in a convolution, which shifts must beat
} // namespace itk::fastfiltering::cost
