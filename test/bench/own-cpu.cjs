// Preloaded into comseg by measure.ts, to tell its own CPU time from that of the simulators that it has waited for.
const { readFileSync, writeFileSync } = require('node:fs');

if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => {
    const { user, system } = process.cpuUsage();
    // proc(5): cutime and cstime are fields 16 and 17, in hundredths of a second. The name before field 3 may hold spaces.
    const [cutime, cstime] = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ').slice(13, 15);
    const times = { own: (user + system) / 1e6, children: (Number(cutime) + Number(cstime)) / 100 };
    writeFileSync(process.env.BENCH_CPU_FILE, JSON.stringify(times));
  });
}
