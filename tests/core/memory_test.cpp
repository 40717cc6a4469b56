#include "core/support/buffer.h"
#include "core/support/spare_blocks.h"
#include "tests/support/suite.h"

namespace crescendo::test {

class MemoryTest : public QObject {
    Q_OBJECT

    static inline std::vector<std::size_t> released;

private slots:
    void spareBlocksAreFoundBySizeAndTheOldestGoFirst() {
        SpareBlocks spares([](SpareBlocks::Block block) { released.push_back(block.bytes); });
        std::array<char, 4> places{};
        spares.keep({places.data(), 10}, 60);
        spares.keep({&places[1], 20}, 60);
        spares.keep({&places[2], 35}, 60);
        spares.keep({&places[3], 61}, 60);
        QCOMPARE(released, (std::vector<std::size_t>{10, 61}));
        QVERIFY(spares.take(21, 34) == nullptr);
        QVERIFY(spares.take(18, 22) == &places[1]);
        QVERIFY(spares.take(18, 22) == nullptr);
        QVERIFY(spares.take(35, 35) == &places[2]);
    }

    void cachesLeaveHalfOfWhatNothingElseNeeds() {
        qputenv("CRESCENDO_MEMORY_MB", "100");
        const auto restore = qScopeGuard([] { qunsetenv("CRESCENDO_MEMORY_MB"); });
        const MemoryClaim data(MemoryClaim::Use::Data, 40e6);
        const MemoryClaim work(MemoryClaim::Use::Work, 20e6);
        const MemoryClaim cache(MemoryClaim::Use::Cache, 15e6);
        QCOMPARE(memoryBesideData(), 60e6);
        QCOMPARE(unclaimedMemory(), 25e6);
        QCOMPARE(roomForCaches(), 5e6);
    }

    void aReusedBufferStartsAsZeros() {
        keepFreedMemory();
        constexpr std::size_t size = 1'000'000;
        const double* first = nullptr;
        {
            Buffer<double> used(size);
            used.fill(1);
            first = used.data();
        }
        const Buffer<double> again(size);
        QCOMPARE(again.data(), first);
        QCOMPARE(std::ranges::count(again, 0.0), std::ptrdiff_t{size});
    }
};

CRESCENDO_SUITE(MemoryTest)

} // namespace crescendo::test

#include "memory_test.moc"
