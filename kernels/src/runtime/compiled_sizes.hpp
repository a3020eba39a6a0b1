#pragma once

#include <type_traits>

namespace dualdyn {

/// The rising sizes that a kernel is compiled for. Each also serves those below it.
template <int Least, int... Others>
struct CompiledSizes {
  /// Calls action(size) with the least one that serves, as a std::integral_constant.
  template <class Action>
  static auto choose([[maybe_unused]] int needed, const Action& action) {
    if constexpr (sizeof...(Others) > 0) {
      if (needed > Least) return CompiledSizes<Others...>::choose(needed, action);
    }
    return action(std::integral_constant<int, Least>());
  }

  static int serving(int needed) {
    return choose(needed, [](auto size) -> int { return size; });
  }
};

}  // namespace dualdyn
