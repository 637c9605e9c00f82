const { rmSync } = require('node:fs');

module.exports = {
  skipFiles: ['mocks'],
  configureYulOptimizer: true,
  istanbulReporter: ['text', 'html', 'json'],
  // Instrumented code is larger and burns more gas.
  mocha: { grep: /^gas and code size|\[gas bound\]/, invert: true },
  // An edit to one file renumbers the probes in others, which Hardhat's cache does not notice.
  onPreCompile: ({ paths }) => rmSync(paths.cache, { recursive: true, force: true }),
};
