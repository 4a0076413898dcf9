// Runs one piece of work on several threads at once.
#pragma once

#include <atomic>
#include <future>
#include <vector>

namespace align {

// Calls `work(worker)` on a thread for each worker, with worker 0 on the caller's thread, and waits for them all.
// `work` must return soon after `over` is set, which happens if any worker throws.
template <class Work>
void run_as_team(int workers, std::atomic<bool>& over, Work work) {
    const auto stopping_the_rest = [&](auto action) {
        try {
            action();
        } catch (...) {
            over = true;
            throw;
        }
    };
    std::vector<std::future<void>> helpers;
    stopping_the_rest([&] {
        helpers.reserve(workers - 1);
        for (int worker = 1; worker < workers; ++worker) {
            helpers.push_back(std::async(std::launch::async, stopping_the_rest, [&work, worker] { work(worker); }));
        }
        work(0);
    });
    for (std::future<void>& helper : helpers) helper.get();
}

}  // namespace align
