import type { HardhatUserConfig } from 'hardhat/config';
import base from '../../../hardhat.config';

// Instrumented bytecode stays in a folder of its own, where no build or test picks it up.
const OUTPUT = 'cache/coverage';

const config: HardhatUserConfig = {
  ...base,
  paths: { root: '../../..', tests: 'test/contracts', cache: `${OUTPUT}/cache`, artifacts: `${OUTPUT}/artifacts` },
  typechain: { ...base.typechain, outDir: `${OUTPUT}/typechain` },
};

export default config;
