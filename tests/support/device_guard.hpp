#pragma once

namespace dualdyn::test {

/// In a build with the address sanitizer that mocks a GPU, makes the two memories as separate as
/// they are there: the device's arrays are poisoned outside of its kernels and of copies, and the
/// host's arrays inside its kernels. Does nothing in other builds.
void guard_device_memory();

}  // namespace dualdyn::test
