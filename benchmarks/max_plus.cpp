// A bare max-plus loop over as many terms as Waterman-Smith-Beyer has on two
// sequences of a length. Its data stay in the first cache, and four vectors at
// a time hide the latency of the maximum.
#include <cstdint>
#include <vector>

#ifdef __AVX512F__
constexpr int kBytes = 64;
#else
constexpr int kBytes = 32;
#endif

template <class T> double max_plus(int length) {
  typedef T Vector
      __attribute__((vector_size(kBytes), aligned(sizeof(T)), may_alias));
  constexpr int kLanes = kBytes / sizeof(T), kVectors = 4;
  std::vector<T> sources(length + kVectors * kLanes), costs(sources.size());
  for (int k = 0; k < length; ++k)
    sources[k] = T(k % 89), costs[k] = T(k % 97);

  Vector best[kVectors] = {};
  for (int line = 0; line < 2 * length; ++line, ++sources[line % length]) {
    for (int cell = 1; cell <= length; ++cell) {
      for (int k = 0; k < cell; k += kVectors * kLanes) {
        const Vector *const source =
            reinterpret_cast<const Vector *>(&sources[k]);
        const Vector *const cost =
            reinterpret_cast<const Vector *>(&costs[length - cell + k]);
        for (int v = 0; v < kVectors; ++v) {
          const Vector term = source[v] - cost[v];
          best[v] = term > best[v] ? term : best[v];
        }
      }
    }
  }
  double total = 0;
  for (int k = 0; k < kVectors * kLanes; ++k)
    total += best[k / kLanes][k % kLanes];
  return total;
}

extern "C" double max_plus_int32(int length) {
  return max_plus<int32_t>(length);
}
extern "C" double max_plus_double(int length) {
  return max_plus<double>(length);
}
