/**
 * Verilator 5.006 schedules `assign #5 y = a;` each time that it looks at it, whether or not `a` has changed. Each such
 * event then causes the next, so their number grows with every clock edge and the simulation all but stops.
 */

/** The wait of such an assignment, and after it the net that is assigned and the value. */
const DELAYED_NET =
  /co_await [^;]*\.delay\([^;]*;(?=\s*([\w.>-]*__VassignWtmp_\w+)(?:\[0U\])?\s*=\s*(__Vintraval_\w+)(?:\[0U\])?;)/g;

/** By the net's address, since one assignment is written out several times, and a module may have several instances. */
const IS_REPEAT = `#ifndef COMSEG_IS_REPEAT
#define COMSEG_IS_REPEAT
#include <mutex>
#include <string>
#include <unordered_map>
inline bool comsegIsRepeat(const void* net, const void* value, size_t size) {
  static std::mutex lock;
  static std::unordered_map<const void*, std::string> scheduled;
  const std::lock_guard<std::mutex> guard(lock);
  std::string& last = scheduled[net];
  if (last.compare(0, last.size(), static_cast<const char*>(value), size) == 0) return true;
  last.assign(static_cast<const char*>(value), size);
  return false;
}
#endif
`;

/** Verilator's C++, with each delayed net left alone while its value is the one that was last scheduled. */
export function withoutRepeats(text: string): string {
  const guarded = text.replace(
    DELAYED_NET,
    (wait, net, value) => `if (comsegIsRepeat(&${net}, &${value}, sizeof ${value})) co_return;\n    ${wait}`,
  );
  return guarded === text ? text : IS_REPEAT + guarded;
}
