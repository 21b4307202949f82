const { readFileSync } = require('node:fs');

/** The most KiB that this process has had resident. On Linux, `maxRSS` starts at the size of the parent process. */
function peakMemory() {
  if (process.platform !== 'linux') return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

module.exports = { peakMemory };
