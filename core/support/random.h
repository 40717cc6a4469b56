#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace crescendo {

/// What a random stream is for. Streams of one seed are independent of each other.
enum class Stream : std::uint8_t {
    Split,
    Truth,
    Rows,
    Repeat,
    Tuning,
    Order,
    Draws,
    Stages,
    Probe,
    Start,
    Redraw,
    TuningData
};

/// The seed of the `index`-th stream of a kind.
std::uint64_t deriveSeed(std::uint64_t seed, Stream stream, std::uint64_t index = 0);

/// Blackman and Vigna's xoshiro256++, with draws that are the same on every platform.
class Random {
public:
    Random(std::uint64_t seed, Stream stream, std::uint64_t index = 0);

    std::uint64_t bits() {
        const std::uint64_t result = std::rotl(state_[0] + state_[3], 23) + state_[0];
        const std::uint64_t shifted = state_[1] << 17U;
        state_[2] ^= state_[0];
        state_[3] ^= state_[1];
        state_[1] ^= state_[2];
        state_[0] ^= state_[3];
        state_[2] ^= shifted;
        state_[3] = std::rotl(state_[3], 45);
        return result;
    }

    /// Uniform on 0 … bound − 1 for a bound below 2³², by Lemire's multiply-and-reject.
    std::uint32_t below(std::uint64_t bound) {
        while (true) {
            const std::uint64_t product = (bits() >> 32U) * bound;
            const std::uint64_t low = product & 0xFFFFFFFFU;
            if (low >= bound || low >= (std::uint64_t{1} << 32U) % bound) {
                return static_cast<std::uint32_t>(product >> 32U);
            }
        }
    }

    /// Uniform on the open interval (0, 1).
    double uniform() { return (static_cast<double>(bits() >> 12U) + 0.5) * 0x1p-52; }

    /// Standard normal, by Marsaglia and Tsang's ziggurat.
    double normal();

private:
    std::array<std::uint64_t, 4> state_{};
};

// These use only the operations that IEEE 754 rounds exactly, so unlike the C library's they give the
// same bits everywhere.
double portableExp(double x);
double portableLog(double x);

} // namespace crescendo
