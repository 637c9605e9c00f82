import '@nomicfoundation/hardhat-toolbox';
import {
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS,
  TASK_TEST_GET_TEST_FILES,
} from 'hardhat/builtin-tasks/task-names';
import { type HardhatUserConfig, subtask } from 'hardhat/config';
import { version as solcVersion } from 'solc/package.json';
import './tasks/hardhat';

// The compiler comes from npm, so a build downloads nothing else.
subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async () => {
  const { default: solc } = await import('solc');
  const longVersion = (solc.version as () => string)().replace(/\.Emscripten.*/, '');
  return { compilerPath: require.resolve('solc/soljson.js'), isSolcJs: true, version: solcVersion, longVersion };
});

// solc warns of every use of transient storage, also of the re-entry guard, which its own text calls safe.
const TRANSIENT_STORAGE = '2394';
subtask(
  TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS,
  (args: { output: { errors?: { errorCode?: string }[] } }, _, runSuper) => {
    const errors = args.output.errors?.filter(({ errorCode }) => errorCode !== TRANSIENT_STORAGE);
    return runSuper({ ...args, output: { ...args.output, errors } });
  },
);

// Tests that need more than npm installs, such as a browser, have other endings and scripts of their own.
subtask(TASK_TEST_GET_TEST_FILES, async (args: { testFiles: string[] }, _, runSuper) => {
  const files = (await runSuper(args)) as string[];
  return args.testFiles.length > 0 ? files : files.filter((file) => file.endsWith('.test.ts'));
});

const config: HardhatUserConfig = {
  solidity: {
    version: solcVersion,
    settings: { evmVersion: 'cancun', optimizer: { enabled: true, runs: 200 } },
  },
  typechain: { outDir: 'sdk/typechain', target: 'ethers-v6' },
  gasReporter: { enabled: false, offline: true },
  mocha: { timeout: 120_000, jobs: 2 },
};

export default config;
